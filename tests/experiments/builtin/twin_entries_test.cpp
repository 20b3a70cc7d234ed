#include <tandem/experiments/paper/reproduction.hpp>
#include <tandem/experiments/problems/matrices/matrix_product.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using testing::HasSubstr;

TEST(Twins, TheProductsCountsAreThoseWorkedOutByHand) {
  const std::string run = "run matmul-twin --size 512 --count-only ";
  const nlohmann::json tight = test::json_of(run);
  EXPECT_EQ(tight["em"]["reads"], 32'768 * 512);
  EXPECT_EQ(tight["em"]["writes"], 512 * 512);
  EXPECT_EQ(tight["weak"]["time"], 32'768 * 356 + 31 * 512 * 512);
  EXPECT_EQ(tight["time_lower_bound"]["time"], 15'728'640);
  EXPECT_EQ(tight["tcu_lower_bound"]["time"], 12'451'840);
  for (const auto& item : tight["time_lower_bound"].items())
    EXPECT_TRUE(tight["tcu_lower_bound"].contains(item.key()));
  // Blocks of 32×64.
  EXPECT_EQ(test::json_of(run + "--memory 3072")["em"]["ios"], (16 + 8 + 1) * 512 * 512);
  const nlohmann::json adding = test::json_of(run + "--memory 1048576 --accumulate");
  EXPECT_EQ(adding["weak"]["time"], adding["time_lower_bound"]["time"]);
  EXPECT_EQ(adding["em"]["ios"], 3 * 512 * 512);
}

TEST(Twins, ReductionsRunOnTheProductsTwinAndKeepTheirBounds) {
  for (const std::string name : {"apsd", "triangles", "inverse", "conv", "network"}) {
    const std::string run = "run " + name + " --size 24 --m 16 ";
    const nlohmann::json plain = test::json_of(run);
    const nlohmann::json twin = test::json_of(run + "--via matmul-twin");
    SCOPED_TRACE(name);
    EXPECT_EQ(twin["verified"], true);
    EXPECT_EQ(twin["twin"], true);
    EXPECT_EQ(twin["weak"]["time"], plain["weak"]["time"]);
    EXPECT_LT(twin["em"]["ios"], plain["em"]["ios"]);
    if (name != "inverse" && name != "conv")
      EXPECT_EQ(twin["transfer"]["lower_bound"], plain["transfer"]["lower_bound"]);
  }
  EXPECT_EQ(test::json_of("run apsd --size 24 --m 16 --via matmul-em")["em"]["ios"],
            test::json_of("run apsd-em --size 24 --m 16")["em"]["ios"]);
  test::expect_refusal(test::tandem_with("run apsd --size 8 --via dft"),
                       "makes instances of matrix-product");
}

TEST(Twins, TheClosuresBoundAllowsForTheUpdatesThatFitInOneStep) {
  for (const std::string name : {"closure", "closure-em", "closure-twin"})
    EXPECT_EQ(test::json_of("run " + name + " --size 16 --m 16")["time_lower_bound"]["time"],
              16 * 16 * 15);
}

TEST(Twins, ApsdLosesItsClassThroughASolverThatLoads) {
  const auto two_terms_a_step = []<class T>(tcu::Machine& machine, tcu::View<T> a, tcu::View<T> b,
                                            tcu::View<T> c) {
    machine.fill(T{}, c);
    for (tcu::Index j = 0; j < c.cols(); ++j) {
      for (tcu::Index k = 0; k < a.cols(); k += 2) {
        machine.map([u = machine.load(b.at(k, j)), v = machine.load(b.at(k + 1, j))](
                        T sum, T x, T y) { return sum + x * u + y * v; },
                    c.col(j), a.col(k), a.col(k + 1), c.col(j));
      }
    }
  };
  Catalogue catalogue = builtin_catalogue();
  catalogue.add<MatrixProduct>(
      {"loading", "", [=](const Request&, const ProductSizes& sizes) {
         return Plan<MatrixProduct>{
             {two_terms_a_step},
             {.classes = {{reductions::classes::classical_product, sizes.scalar_products()}}}};
       }});
  const test::Outcome outcome =
      test::tandem_with("run apsd --via loading --size 32 --m 16", {}, catalogue);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, testing::Not(HasSubstr("direct bound")));
}

TEST(Twins, LeaveRoomForAModelReductionThatCopiesOrHoldNothing) {
  const std::string run = "run matmul-twin --size 20 --m 16 --word complex --via complex-to-real ";
  const test::Outcome tight = test::tandem_with(run);
  EXPECT_EQ(tight.status, 0);
  EXPECT_THAT(tight.err, HasSubstr("matmul-twin holds nothing here"));
  const nlohmann::json roomy = test::json_of(run + "--memory 96");
  EXPECT_EQ(roomy["settings"]["memory"], 48);
  EXPECT_LT(roomy["em"]["ios"], test::json_of(run)["em"]["ios"]);
  test::expect_refusal(test::tandem_with(run + "--memory 47"), "--memory 48");
}

TEST(Twins, RunOnTheSmallestMachinesAndOnDisk) {
  const test::Folder folder;
  for (const std::string name : {"matmul", "gauss", "closure", "dft", "intmul", "polyeval"}) {
    const std::string run = "run " + name + "-twin --size 12 ";
    SCOPED_TRACE(name);
    EXPECT_EQ(test::json_of(run + "--m 1")["verified"], true);
    EXPECT_EQ(test::json_of(run + "--memory 8")["verified"], true);
    test::expect_refusal(test::tandem_with(run + "--memory 2"), "too few for " + name + "-twin");
    const nlohmann::json on_disk = test::json_of(run + "--m 9", {"--disk", folder.path("")});
    EXPECT_EQ(on_disk["verified"], true);
    EXPECT_EQ(on_disk["em"]["ios"], test::json_of(run + "--m 9 --count-only")["em"]["ios"]);
  }
}

TEST(Twins, GaussSubstitutesAndSaysSoWhereItsInversesWouldLoseDigits) {
  constexpr int n = 40;
  std::string hilbert;
  for (int k = 0; k < n * n; ++k) {
    const int i = k / n;
    const int j = k % n;
    hilbert += fmt::format("{}{}", 1.0 / (i + j + 1) + (i == j ? 1e-9 : 0), j + 1 < n ? ' ' : '\n');
  }
  test::Folder folder;
  const std::string file = folder.file("hilbert.txt", hilbert);
  const nlohmann::json twin = test::json_of("run gauss-twin", {file});
  EXPECT_EQ(twin["settings"]["substitute"], true);
  EXPECT_THAT(twin["warnings"][0].get<std::string>(), HasSubstr("the counts with --substitute"));
  EXPECT_LT(twin["result"]["residual"], 1e-15);
  EXPECT_EQ(twin["weak"]["time"],
            test::json_of("run gauss-twin --size 40 --substitute --count-only")["weak"]["time"]);
  EXPECT_THAT(test::tandem_with("compare gauss --format csv", {file}).out,
              HasSubstr("the counts with --substitute"));
  // A trace cannot be taken back, so the run cannot start again.
  const test::Outcome traced =
      test::tandem_with("run gauss-twin --trace", {folder.path("trace.txt"), file});
  EXPECT_EQ(traced.status, 2);
  EXPECT_THAT(traced.err, HasSubstr("; add --substitute"));
}

TEST(Twins, AreAsAccurateAsTheirSiblingsOnANarrowUnit) {
  for (const std::string unit : {" --precision a100-fp16", " --precision h100-e4m3 --accumulate"}) {
    for (const std::string run :
         {"intmul-twin --size 1000", "intmul-twin --size 1000 --memory 30000",
          "closure-twin --size 40", "polyeval-twin --size 40 --modulus 65537"})
      EXPECT_EQ(test::json_of(fmt::format("run {}{}", run, unit))["verified"], true) << run << unit;
    const auto residual = [&](const std::string& name) -> double {
      return test::json_of(fmt::format("run {} --size 50{}", name, unit))["result"]["residual"];
    };
    EXPECT_LT(residual("gauss-twin"), 2 * residual("gauss")) << unit;
  }
}

TEST(Twins, TheirTrialFailsOnAMissedTargetAndOnAMissingRun) {
  std::vector<detail::StoredRecord> rows;
  for (const std::string name : {"matmul", "matmul-twin"}) {
    nlohmann::json record = test::json_of("run " + name + " --size 512 --count-only");
    if (name == "matmul-twin") record["em"]["reads"] = 18'000'000;
    rows.push_back(detail::StoredRecord::parse(record.dump()).value());
  }
  const std::vector<std::string> faults = detail::try_twins({&rows.front(), &rows.back()}).faults;
  ASSERT_GE(faults.size(), 2U);
  EXPECT_THAT(faults[0], HasSubstr("may be 1.85, and is 1.885"));
  EXPECT_THAT(
      faults[1],
      HasSubstr("M = 1048576: its weak time over its bound may be 1.05, and there is no such run"));
}

}  // namespace
}  // namespace tandem::experiments
