#include <tandem/tcu/precision/precision.hpp>

#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace tandem::tcu {
namespace {

using Doubles = std::vector<double>;

/// c + a·b
double on_unit(std::string_view name, Doubles a, Doubles b, double c = 0) {
  Precision unit = precision_named(name).value();
  unit.accumulates = true;
  NarrowArithmetic(unit).multiply({WordType::float64,
                                   1,
                                   std::ssize(a),
                                   1,
                                   {a.data(), {0, 1}},
                                   {b.data(), {1, 0}},
                                   {&c, {}},
                                   true});
  return c;
}

/// The rule, term by term, for inputs that the format holds.
double by_the_rule(const Precision& unit, const Doubles& a, const Doubles& b, double c) {
  const auto exponent = [](double x, int least) { return std::max(std::ilogb(x), least); };
  const auto cut = [](double x, int last) {
    return std::ldexp(std::trunc(std::ldexp(x, -last)), last);
  };
  for (const Range block : Tiles(std::ssize(a), unit.block)) {
    int top = c != 0 ? std::max(exponent(c, -126), unit.floor) : unit.floor;
    for (Index k = block.begin; k < block.end; ++k) {
      if (a[k] * b[k] != 0)
        top = std::max(top, exponent(a[k], unit.format.least_exponent) +
                                exponent(b[k], unit.format.least_exponent));
    }
    c = cut(c, top - unit.fraction_bits);
    for (Index k = block.begin; k < block.end; ++k) c += cut(a[k] * b[k], top - unit.fraction_bits);
    if (c != 0) c = cut(c, exponent(c, -126) + 1 - unit.sum_bits());
  }
  return c;
}

TEST(TensorCores, FollowTheRuleWithZerosSubnormalsAndFloors) {
  std::mt19937 random(1);
  for (const Precision& unit : precisions()) {
    for (int trial = 0; trial < 300 && !unit.is_integer() && !unit.detour; ++trial) {
      const int bits = unit.format.bits;
      const int lowest =
          std::max(unit.format.least_exponent + 1 - bits, trial % 2 == 0 ? -80 : -15);
      Doubles a(1 + random() % 70);
      Doubles b(a.size());
      for (Doubles* words : {&a, &b}) {
        for (double& word : *words)
          word = std::ldexp(static_cast<int>(random() % (2 << bits)) - (1 << bits),
                            lowest + static_cast<int>(random() % 12)) *
                 (random() % 8 > 0);
      }
      const double c = static_cast<float>(a[0] * b.back() * 1.37);
      ASSERT_EQ(on_unit(unit.name, a, b, c), by_the_rule(unit, a, b, c))
          << unit.name << " " << trial;
    }
  }
}

TEST(TensorCores, DifferInTheBitsThatTheyKeepAndInTheirBlocks) {
  const Doubles small{1, 0x1p-12, 0x1p-12, 0x1p-12, 0x1p-12};
  EXPECT_EQ(on_unit("v100-fp16", small, small), 1);
  EXPECT_EQ(on_unit("a100-fp16", small, small), 1 + 0x1p-22);
  EXPECT_EQ(on_unit("a100-tf32", small, small), 1 + 0x1p-23) << "its second block is cut";
  // The detour rounds c in to the nearest, and keeps 23 bits where fp8 on H100 keeps 13.
  EXPECT_EQ(on_unit("b200-e4m3", {1}, {1}, 0x1.8p-24), 1 + 0x1p-23);
  EXPECT_EQ(on_unit("H200-e4m3", {1}, {1}, 0x1p-14), 1);
  EXPECT_EQ(on_unit("b200-e5m2", {1, 0, 0x1p-13, -1}, {1, 0, 0x1p-13, 1}), 0);
}

TEST(TensorCores, RoundInputsToTheNearestEvenAndRefuseAnOverflow) {
  EXPECT_EQ(on_unit("a100-fp16", {2049, 0}, {1, 1}), 2048);
  EXPECT_EQ(on_unit("a100-fp16", {2051}, {1}), 2052);
  EXPECT_EQ(on_unit("a100-fp16", {0x1.1p-25}, {1}), 0x1p-24);
  EXPECT_EQ(on_unit("ada-e4m3", {464}, {1}), 448);
  EXPECT_THAT([] { on_unit("a100-fp16", {65520}, {1}); },
              testing::ThrowsMessage<DoesNotFit>(
                  testing::HasSubstr("65520 overflows the inputs of a100-fp16")));
  EXPECT_EQ(on_unit("a100-tf32", {0x1p100, 1, 1, 1, 1}, {-0x1p100, 1, 1, 1, 1}), -HUGE_VAL);
  EXPECT_TRUE(std::isnan(on_unit("h100-bf16", {HUGE_VAL, 1}, {0, 1})));
  EXPECT_FALSE(precision_named("v100-bf16"));
}

TEST(Int8, TakesOnlyWhatFits) {
  EXPECT_EQ(on_unit("int8", {-128, 127}, {-128, 2}), 16638);
  for (const double word : {128.0, 0.5}) EXPECT_THROW(on_unit("int8", {word}, {1}), DoesNotFit);
  EXPECT_THROW(on_unit("int8", {1}, {1}, 0x1p31 - 1), DoesNotFit);
}

TEST(TensorCores, TakeTf32InputsInThreeWays) {
  constexpr double last = 0x1p-10;
  for (const double sign : {1, -1}) {
    const auto taken = [&](const char* name, double x) {
      return sign * on_unit(name, {sign * x}, {1});
    };
    EXPECT_EQ(taken("a100-tf32", 1 + last / 2), 1);
    EXPECT_EQ(taken("a100-tf32-rna", 1 + last / 2), 1 + last);
    EXPECT_EQ(taken("a100-tf32-rna", 1 + last / 4), 1);
    EXPECT_EQ(taken("h200-tf32", 1 + 0.75 * last), 1 + last);
    EXPECT_EQ(taken("h200-tf32-rz", 1 + 0.75 * last), 1);
    EXPECT_EQ(taken("h200-tf32-rz", 1 + last - 0x1p-40), 1 + last) << "it is fp32 first";
  }
}

TEST(TensorCores, OfB200TakeFp8InOneBlockOrByTheDetour) {
  EXPECT_EQ(on_unit("b200-e4m3", {1}, {1}, 0x1.8p-24), 1 + 0x1p-23);
  EXPECT_EQ(on_unit("b200-e4m3-native", {1}, {1}, 0x1.8p-24), 1);
  EXPECT_EQ(on_unit("b200-e5m2-native", {1, 0, 0x1p-12, -1}, {1, 0, 0x1p-12, 1}), 0x1p-24);
}

}  // namespace
}  // namespace tandem::tcu
