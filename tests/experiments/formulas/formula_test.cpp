#include <tandem/experiments/formulas/formula_text.hpp>
#include <tandem/experiments/formulas/growth.hpp>
#include <tandem/experiments/formulas/notation.hpp>
#include <tandem/experiments/problems/matrices/matrix_product.hpp>

#include "fixtures/sweeps.hpp"

#include <cmath>

namespace tandem::experiments {
namespace {

using testing::HasSubstr;
using testing::Not;

using StepsOf = tcu::Count (*)(tcu::Index size, const tcu::Parameters& unit);

/// An algorithm that only takes so many CPU steps, each of which is one I/O.
CostFormulas formulas_of_steps(StepsOf steps) {
  Catalogue catalogue = builtin_catalogue();
  const auto plan = [steps](const Request& request, const ProductSizes& sizes) {
    const tcu::Count all = steps(sizes.rows, request.parameters);
    return Plan<MatrixProduct>{.solve = {[all](tcu::Machine& machine, auto, auto, auto c) {
                                 machine.fill({}, c.at(0, 0).broadcast({1, all}));
                               }}};
  };
  catalogue.add<MatrixProduct>({.name = "steps", .summary = "", .plan = plan, .oblivious = true});
  return find_formulas(catalogue,
                       {.run = {.algorithm = "steps", .machines = {.weak = false, .em = false}}});
}

std::string time_of(const CostFormulas& found) {
  const auto& exact = found.costs[0]->exact;
  return exact ? written(*exact, Notation::text) + " if " + condition_of(found) : "none";
}

TEST(Formulas, OfTheClosureInEachNotation) {
  const CostFormulas found = find_formulas(builtin_catalogue(), {{.algorithm = "closure"}});
  const Formula& ios = found.costs[2]->exact.value();
  EXPECT_EQ(written(ios, Notation::text), "6N³/s + 8N²s − 12N² − 4Ns² + 6Ns");
  EXPECT_EQ(written(ios, Notation::sympy), "6*N**3/s + 8*N**2*s - 12*N**2 - 4*N*s**2 + 6*N*s");
  EXPECT_THAT(
      to_latex(found),
      HasSubstr("\\text{I/Os} &= \\frac{6 N^{3}}{s} + 8 N^{2} s - 12 N^{2} - 4 N s^{2} + 6 N s\n"));
  EXPECT_EQ(found.value_at(2, {512, 16, 100}), 80'265'216);
  EXPECT_EQ(found.value_at(2, {513, 16, 100}), std::nullopt);
  // The bound is 2N³/√(3s²).
  EXPECT_NEAR(found.costs[2]->lower_bound->coefficient, 2 / std::sqrt(3), 1e-5);
  EXPECT_NEAR(found.costs[2]->ratio->coefficient, 3 * std::sqrt(3), 1e-4);
  EXPECT_GT(found.largest_confirmed.size, 1000 * found.largest_fitted.size);
  EXPECT_THAT(to_text(found), testing::AllOf(HasSubstr("inferred"), HasSubstr("confirmed"),
                                             Not(HasSubstr("proved"))));
}

TEST(Formulas, OfAFastProductFindItsRankFromTheCounts) {
  const auto found = test::json_of("formula strassen");
  EXPECT_EQ(found["formulas"]["tcu_time"], "7**(k+1)*s**2 - 6*N**2 + l*7**k");
  EXPECT_EQ(found["domain"], "The formulas hold where N = s·2^k for a whole k ≥ 0.");
  // The rank argument has a base below 7, so the ratio has no limit.
  EXPECT_THAT(found["leading"]["ios"]["ratio"]["term"], HasSubstr("*N**0.0358"));
}

TEST(Formulas, AreForTheMOrTheLatencyThatIsGiven) {
  const auto found = test::json_of("formula matmul --m 16 --latency 32 --machines tcu");
  EXPECT_EQ(found["formulas"]["tcu_time"], "N**3/2 + N**2");
  EXPECT_EQ(found["formulas"]["ios"], nullptr);
  EXPECT_EQ(found["domain"], "The formulas hold where 4 divides N, s = 4, and ℓ = 32.");
}

TEST(Formulas, GiveAnEstimateWhereThereIsNoExactForm) {
  const auto found = test::json_of("formula matmul-em --machines em");
  EXPECT_EQ(found["formulas"]["ios"], nullptr);
  EXPECT_EQ(found["confirmed"], 0);
  // Blocks of 27×27 take 2N³/27 I/Os.
  const auto& estimate = found["leading"]["ios"]["estimate"];
  EXPECT_NEAR(estimate["coefficient"], 16 * 2.0 / 27, 1e-4);
  EXPECT_EQ(estimate["only_at_s"], 16);
}

TEST(Formulas, StateWhereTheirDomainBegins) {
  EXPECT_EQ(time_of(formulas_of_steps([](tcu::Index n, const tcu::Parameters& unit) {
              const tcu::Index side = tcu::side_of(unit.m);
              return tcu::round_up(std::max(n, 2 * side), side) + 5 * std::max<tcu::Index>(side, 3);
            })),
            "N + 5s if s divides N, N ≥ 2s, and s ≥ 3");
}

TEST(Formulas, AreNotClaimedIfTheyFailFarAway) {
  EXPECT_EQ(time_of(formulas_of_steps([](tcu::Index n, const auto&) { return 3 * n; })),
            "3N if N is any size");
  for (const StepsOf steps : std::initializer_list<StepsOf>{
           [](tcu::Index n, const tcu::Parameters&) { return 3 * n + (n > 10'000'000 ? 1 : 0); },
           [](tcu::Index n, const tcu::Parameters&unit) {
             return 3 * n + (unit.m > 100'000 ? 1 : 0);
           },
           [](tcu::Index n, const tcu::Parameters&unit) {
             return 3 * n + (unit.latency > 10'000 ? 1 : 0);
           }})
    EXPECT_EQ(time_of(formulas_of_steps(steps)), "none");
}

TEST(Formulas, EndAtAHugeSideThatChangesThemAndExcludeWhatIsRefused) {
  EXPECT_EQ(time_of(formulas_of_steps([](tcu::Index n, const tcu::Parameters& unit) {
              return unit.m >> 30 > 0 ? 4 * n : 3 * n;
            })),
            "3N if N is any size, and s ≤ 16384");
  EXPECT_EQ(time_of(formulas_of_steps([](tcu::Index n, const auto&) {
              return n < 1000 ? n : throw InputError("too long");
            })),
            "N if N is any size, and the run is not refused");
}

TEST(Formulas, AreConfirmedInTheirCallsAndWhereOnlyTheIosCanBeCounted) {
  const Catalogue catalogue = builtin_catalogue();
  const CostFormulas twin =
      find_formulas(catalogue, {{.algorithm = "matmul-twin", .io = {.memory = 5000}}});
  EXPECT_EQ(twin.value_at(0, {96, 16, 3}).value_or(101'484), 101'484);
  const CostFormulas native = find_formulas(
      catalogue, {{.algorithm = "polyeval-em", .io = {.memory = tcu::Index{1} << 32}}});
  EXPECT_FALSE(native.costs[2]->exact);
  EXPECT_FALSE(native.costs[2]->ratio);
}

TEST(Formulas, AreRefusedForALoopWhoseMarkIsFalse) {
  Catalogue catalogue = builtin_catalogue();
  catalogue.add(test::matmul_variant("mine", [](const Request&, test::ProductPlan& plan) {
    plan.solve = {[](tcu::Machine& machine, auto, auto, auto c) {
      for (const tcu::Index k : machine.indices({0, c.rows()}, tcu::alike))
        machine.fill({}, c({0, k + 1}, {0, 1}));
    }};
  }));
  const test::Outcome outcome = test::tandem_with("formula mine", {}, catalogue);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("do not cost what its mark promises"));
}

TEST(Formulas, TakeTheBoundOfAnUndeclaredAlgorithmFromItsCertificate) {
  Catalogue catalogue = builtin_catalogue();
  catalogue.add(test::matmul_variant(
      "mine", [](const Request&, test::ProductPlan& plan) { plan.claims = {}; }));
  const CostFormulas found =
      find_formulas(catalogue, {{.algorithm = "mine", .parameters = {16}}, true});
  EXPECT_EQ(found.costs[2]->bound_source, "certificate");
  EXPECT_NEAR(found.costs[2]->lower_bound->coefficient, 2 / std::sqrt(48), 1e-4);
  EXPECT_EQ(found.costs[2]->lower_bound->size, 3);
}

TEST(Formulas, AreRefusedWithTheCause) {
  for (const auto& [words, cause] : {std::pair{"apsd", "needs data: it squares the graph"},
                                     {"triangles --via sparse", "sparse"},
                                     {"matmul --size 8", "drop --size"},
                                     {"matmul a.mtx", "drop the files"},
                                     {"matmul --degree 3", "no option --degree"},
                                     {"matmul --m 15", "square"},
                                     {"strassen --scheme none", "none"}})
    test::expect_refusal(test::tandem_with("formula " + std::string(words)), cause);
}

TEST(LeadingTerms, AreTheLimitsOfKnownSequences) {
  const auto term_of = [](double (*of)(double), int rungs) {
    const auto found =
        detail::growth_along({16, 2, rungs}, [&](int rung) { return of(std::ldexp(16, rung)); });
    return !found ? "none" : found->is_settled ? written(*found, Notation::text) : "unsettled";
  };
  EXPECT_EQ(term_of([](double n) { return n * n * n / 2 + 40 * n * n - n; }, 4), "0.5000N³");
  EXPECT_EQ(term_of([](double n) { return 3 * n * std::log2(n) - 9 * n; }, 40), "3.000N·log₂N");
  EXPECT_EQ(term_of([](double n) { return 2 * std::pow(n, std::log2(7)) - n * n; }, 20),
            "2.000·N^2.807");
  EXPECT_EQ(
      term_of([](double n) { return n * (0.8 * std::log2(n) + 4 * (std::ilogb(n) % 4)); }, 51),
      "0.8N·log₂N");
  // Passes of 2⁹ words stand still for nine rungs, and are no constant.
  EXPECT_EQ(term_of([](double n) { return n * std::ceil(std::log2(n) / 9); }, 51), "0.1N·log₂N");
  EXPECT_EQ(term_of([](double n) { return n * (2 + std::sin(std::log(n))); }, 30), "unsettled");
  EXPECT_EQ(term_of([](double n) { return n; }, 3), "none");
}

using ReportedFormulas = test::SweepFolder;

TEST_F(ReportedFormulas, AreHeldToTheRowsInTheirDomain) {
  sweep(
      "algorithm = 'matmul'\nsize = [8, 9, 12]\nm = 16\naccumulate = "
      "true\n[[grid]]\n[[grid]]\ninner = 5");
  report();
  const auto ios = table("formulas").at(0);
  EXPECT_EQ(ios.at("algorithm"), "matmul --accumulate");
  EXPECT_EQ(ios.at("formula"), "N³/s + ℓN²/s²");
  EXPECT_EQ(ios.at("rows"), "2");
  EXPECT_EQ(table("leading-terms").at(0).at("leading term"), "N³/s");
}

TEST_F(ReportedFormulas, AreNotHeldToRowsWithLongerBlocks) {
  sweep("algorithm = ['matmul', 'matmul-twin']\nsize = [8, 12]\nm = 16\nblock = [1, 4]");
  EXPECT_THAT(report().err, testing::Not(HasSubstr("no formulas")));
  EXPECT_EQ(table("formulas").at(0).at("rows"), "2");
}

TEST_F(ReportedFormulas, DoNotCostTheReportIfTheirSearchFails) {
  add_variant("mine", [](tcu::Index) {});
  sweep("algorithm = 'mine'\nsize = 8\nm = 16");
  catalogue = builtin_catalogue();
  catalogue.add(test::matmul_variant("mine", [](const Request&, test::ProductPlan&) {
    throw std::logic_error("it cannot count");
  }));
  const test::Outcome outcome = report();
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("there are no formulas for mine: it cannot count"));
  EXPECT_EQ(table("headline").size(), 1U);
}

TEST_F(ReportedFormulas, AreLeftOutForRowsOfAnotherAlgorithmOfThatName) {
  add_variant("mine", [](tcu::Index) {});
  sweep("algorithm = 'mine'\nsize = 8\nm = 16");
  catalogue = builtin_catalogue();
  EXPECT_EQ(report().status, 0);
  EXPECT_THAT(table("formulas"), testing::IsEmpty());
  catalogue.add(test::matmul_variant("mine", [](const Request&, test::ProductPlan& plan) {
    plan.solve = {[](tcu::Machine& machine, auto, auto, auto c) { machine.fill({}, c); }};
  }));
  EXPECT_THAT(report().err, HasSubstr("there are no formulas for mine"));
  EXPECT_THAT(table("formulas"), testing::IsEmpty());
}

}  // namespace
}  // namespace tandem::experiments
