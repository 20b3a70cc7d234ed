#include <tandem/experiments/run/comparison.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

#include <unistd.h>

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
  ASSERT_EQ(records.size(), 15U);
  for (const nlohmann::json& record : records) {
    const std::string name = record["algorithm"];
    const nlohmann::json alone = test::json_of("run " + name + " --size 20 --m 16 --policy " +
                                               record["em"]["policy"].get<std::string>() +
                                               (name == "strassen" ? " --scheme winograd" : ""));
    EXPECT_EQ(record["em"]["ios"], alone["em"]["ios"]) << name;
    EXPECT_EQ(record["input"]["hash"], records[0]["input"]["hash"]);
  }
}

TEST(Compare, GivesTheGainTheLossAndTheBest) {
  // The native has 3×3 blocks, so it moves (3 + 3 + 1)·64² words. A plain CPU takes 64³ steps.
  const std::string csv =
      test::tandem_with("compare strassen --size 64 --policy theorem --format csv").out;
  for (const char* const row :
       {"matrix-product,,64,256,100,matmul,30272,35072,61440,18919,3.25,8.66,2.14,,768,1,theorem,"
        "28928,1.21,no,segment argument\n",
        "matmul-em,294912,294912,28672,18919,1.52,0.89,1.00,,768,1,theorem,28928,10.19,yes,",
        "matmul-twin,35072,35072,36864,18919,1.95,7.47,1.29,,768,1,theorem,28928,1.21,yes,",
        "strassen,68132,68132,189696,13784,13.76,–,–,"})
    EXPECT_THAT(csv, HasSubstr(row));
}

TEST(Compare, ThePlainCpuPaysForNoCopyAndForNoLackOfMemory) {
  for (const auto& [name, size, steps] :
       {std::tuple<const char*, tcu::Index, tcu::Count>{"dft", 1 << 16, 16 << 16},
        {"dft", 1 << 30, tcu::Count{30} << 30},
        {"closure", 100, 1'000'000}}) {
    for (const tcu::Index memory : {768, 4096}) {
      const Request request{
          .algorithm = name, .size = size, .count_only = true, .io = {.memory = memory}};
      const Comparison found = compare(builtin_catalogue(), request, {Policy::theorem});
      EXPECT_EQ(found.solvers.at(1).plain_cpu_steps, steps) << name;
      EXPECT_EQ(found.solvers.at(0).plain_cpu_steps, std::nullopt);
    }
  }
}

TEST(Compare, ThePlainCpuIsNeverSlowerThanTheNative) {
  // With more memory, dft-em would take this prime in n² steps.
  const Comparison found =
      compare(builtin_catalogue(), {.algorithm = "dft", .size = 1009, .count_only = true},
              {Policy::theorem});
  const Comparison::Solver& native = found.solvers.at(1);
  EXPECT_LT(native.plain_cpu_steps.value(), native.records.front().on_tcu->total.time());
}

TEST(Compare, TheBestMayBeARouteThroughATwin) {
  for (const std::string name : {"apsd", "network", "attention"}) {
    const std::string csv =
        test::tandem_with("compare " + name + " --size 32 --policy theorem --format csv").out;
    EXPECT_THAT(csv, ContainsRegex("," + name + " via matmul-twin,[^\n]*,yes,"));
    EXPECT_THAT(csv, ContainsRegex("," + name + ",[0-9][^\n]*,no,"));
  }
}

TEST(Compare, ANativeOfAnotherMethodGivesNoLossAndSaysWhy) {
  const std::string stencil =
      "compare stencil --size 256 --steps 64 --boundary periodic --count-only";
  EXPECT_THAT(test::tandem_with(stencil + " --format csv").out,
              ContainsRegex(",stencil,[0-9,.]*,–,–,"));
  EXPECT_THAT(test::tandem_with(stencil + " --format markdown").out,
              HasSubstr("no gain and no loss for stencil, since stencil-em is another algorithm"));
  const std::string triangles =
      test::tandem_with("compare triangles --size 64 --count-only --via strassen --format csv").out;
  EXPECT_THAT(triangles, ContainsRegex("via strassen,[0-9,.]*,–,–,"));
  EXPECT_THAT(triangles, ContainsRegex("via matmul-twin,[0-9,.]*,,768"));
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
              HasSubstr("triangles via matmul-{}em"));
}

TEST(Compare, GivesEverySolverWhatCanBeReadOnlyOnce) {
  test::Folder folder;
  const std::string edges = "a b\nb c\nc d\n";
  const std::string file = folder.file("path.txt", edges);
  const auto below_the_input = [](const std::string& path) {
    const test::Outcome outcome = test::tandem_with("compare closure --m 4", {path});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.out.substr(std::min(outcome.out.find("\nresult"), outcome.out.size()));
  };
  const std::string expected = below_the_input(file);
  ASSERT_THAT(expected, HasSubstr("reachable pairs = 6"));

  ASSERT_NE(std::freopen(file.c_str(), "rb", stdin), nullptr);
  EXPECT_EQ(below_the_input("-"), expected);

  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], edges.data(), edges.size()), std::ssize(edges));
  close(ends[1]);
  EXPECT_EQ(below_the_input("/dev/fd/" + std::to_string(ends[0])), expected);
  close(ends[0]);
}

TEST(Compare, RefusesWhatNoSolverCanRun) {
  test::expect_refusal(test::tandem_with("compare matmull --size 4"), "did you mean 'matmul'");
  test::expect_refusal(test::tandem_with("compare matmul --size 4 --steps 2"), "no option --steps");
  test::expect_refusal(test::tandem_with("compare matmul --size 4 --policy lru,best"), "'best'");
  test::expect_refusal(test::tandem_with("compare closure", {test::Folder().path("lost.txt")}),
                       "lost.txt");
}

}  // namespace
}  // namespace tandem::experiments
