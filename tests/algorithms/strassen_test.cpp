#include <tandem/algorithms/strassen.hpp>

#include "fixtures/errors.hpp"
#include "fixtures/matrices.hpp"
#include "fixtures/property.hpp"
#include "fixtures/references.hpp"
#include "fixtures/twins.hpp"

#include <gmock/gmock.h>

#include <map>

namespace tandem::algorithms {
namespace {

using tcu::Index;
using test::pick;

/// Strassen's scheme, with a factor moved from the result of its first product to an operand.
std::array<Scheme::Table, 3> strassen_tables(double factor = 1) {
  return {{{{factor, 0, 1, 0, 1, -1, 0},
            {0, 0, 0, 0, 1, 0, 1},
            {0, 1, 0, 0, 0, 1, 0},
            {factor, 1, 0, 1, 0, 0, -1}},
           {{1, 1, 0, -1, 0, 1, 0},
            {0, 0, 1, 0, 0, 1, 0},
            {0, 0, 0, 1, 0, 0, 1},
            {1, 0, -1, 0, 1, 0, 1}},
           {{1 / factor, 0, 0, 1, -1, 0, 1},
            {0, 0, 1, 0, 1, 0, 0},
            {0, 1, 0, 1, 0, 0, 0},
            {1 / factor, -1, 1, 0, 0, 1, 0}}}};
}

template <tcu::Word T>
double strassen_error(tcu::Machine& machine, const Scheme& scheme, tcu::Shape shape, Index inner) {
  const auto a = test::scrambled<T>(machine, {shape.rows, inner});
  const auto b = test::scrambled<T>(machine, {shape.cols, inner}, 3);
  const auto c = machine.allocate<T>(shape);
  strassen<T>(machine, a, b.transposed(), c, scheme);
  const auto words = [&](const tcu::View<T>& x) { return test::as_complex(machine.inspect(x)); };
  return test::distance(words(c), test::eigen_product(words(a), words(b.transposed()), shape));
}

RC_GTEST_PROP(Strassen, AgreesWithEigenForAnySchemeShapeAndWord, ()) {
  const Scheme scheme = Scheme::named(*rc::gen::elementOf(Scheme::names()));
  const tcu::Shape shape{pick(1, 20), pick(1, 20)};
  const Index inner = pick(0, 20);
  const Index side = pick(2, 5);
  test::Twins twins(side * side);
  tcu::with_word_type(static_cast<tcu::WordType>(pick(0, 3)), [&]<tcu::Word T>(T) {
    for (tcu::Machine* machine : twins.all())
      RC_ASSERT(strassen_error<T>(*machine, scheme, shape, inner) == 0);
  });
}

TEST(Strassen, SchemesHaveTheirTextbookCounts) {
  const auto counts = [](const char* name) {
    const Scheme scheme = Scheme::named(name);
    return std::tuple(scheme.products(), scheme.additions(), scheme.error_growth(),
                      scheme.is_classical());
  };
  EXPECT_EQ(counts("classical"), std::tuple(8, 4, 2, true));
  EXPECT_EQ(counts("strassen"), std::tuple(7, 18, 12, false));
  EXPECT_EQ(counts("winograd"), std::tuple(7, 15, 18, false));
  EXPECT_EQ(Scheme::named("laderman").products(), 23);
  EXPECT_NEAR(Scheme::named("strassen").exponent(), 1.4037, 1e-4);
}

/// α·x + β·y, as (x, y, α, β).
using SumOfTwo = std::tuple<std::size_t, std::size_t, double, double>;

/// The forms that have each pair, and with which sign.
auto uses_of_pairs(const std::vector<std::map<std::size_t, double>>& forms) {
  std::map<SumOfTwo, std::vector<std::pair<std::size_t, double>>> uses;
  for (std::size_t r = 0; r < forms.size(); ++r) {
    for (const auto& [x, alpha] : forms[r]) {
      const double sign = alpha > 0 ? 1 : -1;
      for (auto y = forms[r].upper_bound(x); y != forms[r].end(); ++y)
        uses[{x, y->first, sign * alpha, sign * y->second}].emplace_back(r, sign);
    }
  }
  return uses;
}

/// The sums that form the table's columns, with all pairs counted anew for each. The first has the
/// slot `next`.
std::map<std::size_t, SumOfTwo> plainly_greedy_sums(const Scheme::Table& table, std::size_t next) {
  std::vector<std::map<std::size_t, double>> forms(table[0].size());
  for (std::size_t block = 0; block < table.size(); ++block) {
    for (std::size_t r = 0; r < forms.size(); ++r) {
      if (table[block][r] != 0) forms[r][block] = table[block][r];
    }
  }
  std::map<std::size_t, SumOfTwo> sums;
  for (;; ++next) {
    const auto uses = uses_of_pairs(forms);
    const auto most = std::ranges::max_element(uses, {}, [](auto& x) { return x.second.size(); });
    if (most == uses.end() || most->second.size() < 2) break;
    sums[next] = most->first;
    for (const auto& [r, sign] : most->second) {
      forms[r].erase(std::get<0>(most->first));
      forms[r].erase(std::get<1>(most->first));
      forms[r][next] = sign;
    }
  }
  for (const auto& form : forms) {
    auto [sum, alpha] = std::pair<std::size_t, double>(*form.begin());
    for (auto y = std::next(form.begin()); y != form.end(); ++y, sum = next++, alpha = 1)
      sums[next] = {sum, y->first, alpha, y->second};
  }
  return sums;
}

RC_GTEST_PROP(Strassen, SharesTheSumsThatAPlainGreedySearchFinds, ()) {
  const auto products = static_cast<std::size_t>(pick(1, 24));
  const Index largest = pick(1, 3);
  Scheme::Table u(static_cast<std::size_t>(pick(1, 12)));
  for (std::vector<double>& row : u) {
    while (row.size() < products) {
      const auto entry = static_cast<double>(pick(0, 2 * largest) - largest);
      row.push_back(entry == 0 && &row == u.data() ? 0.5 : entry);
    }
  }
  const Scheme::Table ones{std::vector<double>(products, 1)};
  const auto expected = plainly_greedy_sums(u, u.size() + 2);
  std::map<std::size_t, SumOfTwo> sums;
  for (const Scheme::Step& step : detail::schedule(u, ones, ones)) {
    if (expected.contains(step.result)) sums[step.result] = {step.x, step.y, step.alpha, step.beta};
  }
  RC_ASSERT(sums == expected);
}

TEST(Strassen, CostsWhatTheRecurrenceSays) {
  // Two levels: 18 sums of 8×8 blocks, then 7 × 18 of 4×4, and 49 calls of 16 + 10.
  tcu::TcuMachine machine({16, 10});
  EXPECT_EQ(strassen_error<double>(machine, Scheme::named("strassen"), {16, 16}, 16), 0);
  EXPECT_EQ(machine.cost(), (tcu::Cost{49, 49L * 26, 18 * 64 + 7 * 18 * 16}));
}

TEST(Strassen, RunsAUsersSchemeWithFractionsButNotOnIntegers) {
  const auto [u, v, w] = strassen_tables(3);
  const Scheme scheme("thirds", u, v, w);
  tcu::TcuMachine machine({4, 0});
  EXPECT_LT(strassen_error<double>(machine, scheme, {9, 11}, 13), 1e-11);
  EXPECT_THROW(strassen_error<tcu::Integer>(machine, scheme, {9, 11}, 13), tcu::IllegalInstruction);
}

TEST(Strassen, SumsOfIntegersMayWrapOnTheWay) {
  constexpr tcu::Integer big = tcu::Integer{1} << 62;
  tcu::TcuMachine machine({1, 0});
  const auto a = test::placed<tcu::Integer>(machine, {2, 2}, {big, 1, 2, big});
  const auto c = machine.allocate<tcu::Integer>({2, 2});
  strassen(machine, a, test::placed<tcu::Integer>(machine, {2, 2}, {1, 0, 0, 1}), c,
           Scheme::named("strassen"));
  EXPECT_EQ(machine.inspect(c), machine.inspect(a));
}

RC_GTEST_PROP(Scheme, WithAnyOneCoefficientChangedIsRefused, ()) {
  auto tables = strassen_tables();
  tables[pick(0, 2)][pick(0, 3)][pick(0, 6)] += pick(0, 1) == 0 ? 1 : -1e-9;
  RC_ASSERT_THROWS_AS(Scheme("", tables[0], tables[1], tables[2]), std::invalid_argument);
}

TEST(Scheme, SaysWhatIsWrongWithIt) {
  const auto fault = [](const auto& change) {
    auto tables = strassen_tables();
    change(tables);
    return test::message_of<std::invalid_argument>(
        [&] { return Scheme("", tables[0], tables[1], tables[2]); });
  };
  using testing::HasSubstr;
  EXPECT_THAT(fault([](auto& t) { t[2][0][0] = 2; }),
              HasSubstr("A11·B11 enters C11 with coefficient 2, and should with 1"));
  EXPECT_THAT(fault([](auto& t) { t[1].pop_back(); }), HasSubstr("4, 3 and 4 rows"));
  EXPECT_THAT(fault([](auto& t) { t[1][2].pop_back(); }), HasSubstr("differ in length"));
  EXPECT_THAT(fault([](auto& t) { t[0][0][0] = std::nan(""); }), HasSubstr("nan is not from"));
}

}  // namespace
}  // namespace tandem::algorithms
