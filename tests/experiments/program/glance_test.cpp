// What a run says without --explain, and the commands that the program suggests.
#include "fixtures/outcomes.hpp"
#include "fixtures/variants.hpp"

namespace tandem::experiments {
namespace {

using test::tandem_with;
using testing::AllOf, testing::ContainsRegex, testing::HasSubstr, testing::Not;

TEST(Glance, ARunHasOneBoundForEachCostAndOneVerdict) {
  const std::string text = tandem_with("run matmul --size 256").out;
  EXPECT_LE(test::words_of(text).size(), 160U);
  // (3/32)·2²⁴ − 2¹⁵, then (356/4096 + 1/32)·2²⁴ − 2¹⁵, and ⌈2²⁵/√768⌉.
  EXPECT_THAT(text, ContainsRegex("\nTCU +1,540,096 +1.34 +direct count +machine-checked"
                                  "\nweak TCU +1,949,696 +1.25 +direct count +machine-checked"
                                  "\nI/O +1,210,792 +3.41 +segment argument +machine-checked\n"));
  EXPECT_EQ(text.find("holds"), text.rfind("holds"));
  EXPECT_THAT(text, HasSubstr("≤ I/Os 4,128,768 ≤ 4 × weak time 2,441,216: holds"));
}

TEST(Glance, HasOnlyTheBoundsOfTheMachinesThatRan) {
  EXPECT_THAT(tandem_with("run matmul --size 256 --machines tcu --count-only").out,
              AllOf(HasSubstr("lower bound 1,540,096 ≤ TCU time 2,057,216: holds"),
                    Not(HasSubstr("1,210,792"))));
  EXPECT_THAT(tandem_with("run matmul --size 256 --machines weak --count-only").out,
              HasSubstr("lower bound 1,949,696 ≤ weak time 2,441,216: holds"));
}

TEST(Glance, SaysThatAStatedBoundIsMissed) {
  for (const std::string job : {"dft --unbatched", "karatsuba"})
    EXPECT_THAT(tandem_with("run --size 65536 --count-only " + job).out,
                HasSubstr("is known to miss"));
  EXPECT_THAT(tandem_with("run dft --size 65536 --count-only").out, Not(HasSubstr("miss")));
}

TEST(Glance, NothingHoldsAboveAFailure) {
  Catalogue catalogue = builtin_catalogue();
  catalogue.add(test::matmul_variant("doubled", [](const Request&, test::ProductPlan& plan) {
    plan.solve = {[](tcu::Machine& machine, auto a, auto b, auto c) {
      algorithms::matmul(machine, a, b, c);
      machine.map(std::plus<>(), c, c, c);
    }};
  }));
  const test::Outcome outcome = tandem_with("run doubled --size 8", {}, catalogue);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("\nFAILED"), Not(HasSubstr("holds"))));

  std::ostringstream out;
  std::ostringstream err;
  const Console own{out, err, false, "build/mine"};
  EXPECT_EQ(command_line(catalogue, {"check", "doubled"}, own), 1);
  EXPECT_THAT(err.str(), HasSubstr("build/mine run doubled --size 1 "));
  for (const char* const command : {"run", "run --help", "list", "--help", "run doubled --steps 1"})
    std::ignore = command_line(catalogue, test::words_of(command), own);
  EXPECT_THAT(out.str() + err.str(),
              AllOf(HasSubstr("'build/mine list'"), Not(ContainsRegex("tandem (run|list)"))));
}

TEST(Glance, ExplainGivesTheRest) {
  const auto whole = AllOf(HasSubstr("2W/√M, where W = 512"),
                           HasSubstr("Every classical matrix product"), HasSubstr("tall calls"));
  EXPECT_THAT(tandem_with("run matmul --size 8 --m 4 --explain").out, whole);
  EXPECT_THAT(tandem_with("compare matmul --size 8 --m 4 --explain").out, whole);
  EXPECT_FALSE(test::json_of("run matmul --size 8 --explain")["parameters"].contains("explain"));
}

TEST(Glance, AnEntryKeepsItsOwnOptionExplain) {
  Catalogue catalogue = builtin_catalogue();
  std::string given;
  auto entry = test::matmul_variant("mine", [&](const Request& request, test::ProductPlan&) {
    given = request.options.at("explain");
  });
  entry.options = {{"explain", "HOW", "Its own"}};
  catalogue.add(entry);
  EXPECT_EQ(tandem_with("run mine --size 8 --explain briefly", {}, catalogue).status, 0);
  EXPECT_EQ(given, "briefly");
}

}  // namespace
}  // namespace tandem::experiments
