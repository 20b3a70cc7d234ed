#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

namespace tandem::experiments {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

std::vector<nlohmann::json> compared(const std::string& command) {
  const test::Outcome outcome = test::tandem_with("compare --format json " + command);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  std::vector<nlohmann::json> records;
  std::istringstream lines(outcome.out);
  for (std::string line; std::getline(lines, line);) records.push_back(nlohmann::json::parse(line));
  return records;
}

TEST(Compare, RunsEverySolverUnderEveryPolicyOnOneInstance) {
  const std::vector<nlohmann::json> records =
      compared("matrix-product --size 20 --m 16 --scheme winograd");
  ASSERT_EQ(records.size(), 12U);
  for (const nlohmann::json& record : records) {
    const std::string name = record["algorithm"];
    const nlohmann::json alone = test::json_of("run " + name + " --size 20 --m 16 --policy " +
                                               record["em"]["policy"].get<std::string>() +
                                               (name == "strassen" ? " --scheme winograd" : ""));
    EXPECT_EQ(record["em"]["ios"], alone["em"]["ios"]) << name;
    EXPECT_EQ(record["input"]["hash"], records[0]["input"]["hash"]);
  }
}

TEST(Compare, GivesTheGainAndTheLoss) {
  // The native has 3×3 blocks. So it moves (3 + 3 + 1)·64² words, and takes a step for each of
  // those and 64² + 64³ more.
  const std::string csv =
      test::tandem_with("compare strassen --size 64 --policy theorem --format csv").out;
  EXPECT_THAT(csv, HasSubstr("matrix-product,,64,256,100,matmul,30272,35072,61440,18919,3.25,9.74,"
                             "2.14,,768,1,theorem,segment argument\n"));
  EXPECT_THAT(
      csv,
      HasSubstr(
          "matmul-em,294912,294912,28672,18919,1.52,1.00,1.00,,768,1,theorem,segment argument\n"));
}

TEST(Compare, AMemoryForTheNativeDoesNotStopTheOthers) {
  EXPECT_THAT(
      test::tandem_with("compare matmul --size 64 --machines tcu --memory 4096 --format csv").out,
      HasSubstr("matmul,30272,"));
}

TEST(Compare, ASolverOrAPolicyThatCannotRunGetsADashAndAReason) {
  const test::Outcome small =
      test::tandem_with("compare dft --size 16 --m 1 --memory 8 --format markdown");
  EXPECT_EQ(small.status, 0);
  EXPECT_THAT(small.out, ContainsRegex("dft +[|] +– [|].*use --m 4 or more"));
  EXPECT_THAT(small.out, ContainsRegex("dft-em +[|] +[0-9]"));

  const test::Outcome counted = test::tandem_with("compare matmul --size 64 --count-only");
  EXPECT_EQ(counted.status, 0);
  EXPECT_THAT(counted.out, ContainsRegex("matmul +30,272 +35,072 +61,440 +18,919 "));

  // No policy can take it, and its times are still shown.
  EXPECT_THAT(test::tandem_with("compare matmul --size 64 --memory 100 --policy theorem").out,
              ContainsRegex("matmul +30,272 +35,072 +– "));
}

TEST(Compare, AProblemWithNoNativeGetsOneThroughItsReduction) {
  EXPECT_THAT(test::tandem_with("compare triangles --size 16 --format latex").out,
              HasSubstr("triangles via matmul-{}em &"));
}

TEST(Compare, RefusesWhatNoSolverCanRun) {
  test::expect_refusal(test::tandem_with("compare matmull --size 4"), "did you mean 'matmul'");
  test::expect_refusal(test::tandem_with("compare matmul --size 4 --steps 2"), "no option --steps");
  test::expect_refusal(test::tandem_with("compare matmul --size 4 --policy lru,best"), "'best'");
  test::expect_refusal(test::tandem_with("compare closure -"), "save it to a file");
  test::expect_refusal(test::tandem_with("compare closure", {test::Folder().path("lost.txt")}),
                       "lost.txt");
}

}  // namespace
}  // namespace tandem::experiments
