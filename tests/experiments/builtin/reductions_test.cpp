// The built-in reductions, through the command line.
#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

namespace tandem::experiments {
namespace {

using nlohmann::json;
using test::expect_refusal;
using test::json_of;
using test::tandem_with;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> values_of(const json& list, const char* key) {
  std::vector<std::string> values;
  for (const json& item : list) values.push_back(item.at(key));
  return values;
}

class Reductions : public testing::Test {
 protected:
  /// What `--output` holds after the banner.
  std::string answer(const std::string& command, std::vector<std::string> inputs) {
    for (std::size_t k = 0; k < inputs.size(); ++k)
      inputs[k] = folder.file(std::to_string(k), inputs[k]);
    inputs.insert(inputs.end(), {"--output", folder.path("answer.txt")});
    json_of(command, inputs);
    const std::string text = test::contents_of(folder.path("answer.txt"));
    return text.starts_with('%') ? text.substr(text.find('\n') + 1) : text;
  }

  static std::string integers(const std::string& entries) {
    return "%%MatrixMarket matrix array integer general\n" + entries;
  }

  test::Folder folder;
};

TEST_F(Reductions, GiveTheAnswersThatCanBeFoundByHand) {
  // A clique of four, with a self-loop, a repeat and an edge given both ways.
  EXPECT_EQ(answer("run triangles --m 4", {"1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n4 3\n2 2\n1 2\n"}),
            "4\n");
  EXPECT_EQ(answer("run scan --m 4", {integers("7 1\n1\n2\n3\n4\n5\n6\n-7\n")}),
            "7 1\n1\n3\n6\n10\n15\n21\n14\n");
  EXPECT_EQ(answer("run polymul --m 4", {integers("2 1\n1\n1\n"), integers("1 3\n1\n-2\n1\n")}),
            "4 1\n1\n-1\n-1\n1\n");
  // Over the numbers, entry (1, 1) would cancel.
  EXPECT_EQ(answer("run boolmul --m 4", {"1 -1 0\n0 0 2\n", "1 0\n1 0\n0 0.5\n"}),
            "2 2 2\n1 1\n2 2\n");
  EXPECT_EQ(
      json_of("run squaring",
              {folder.file("ring", "1 2\n2 3\n3 4\n4 5\n5 1\n")})["result"]["reachable_pairs"],
      25);
}

// 2N² + N + 1 steps, beside the worked example's product.
TEST_F(Reductions, ShowTheirOwnWorkOnALineOfItsOwn) {
  const json record = json_of("run triangles --size 64");
  EXPECT_THAT(values_of(record["tcu"]["phases"], "name"),
              ElementsAre("triangles", "triangles/matmul"));
  EXPECT_EQ(record["tcu"]["phases"][1]["time"], 30272);
  EXPECT_EQ(record["em"]["phases"][1]["ios"], 61440);
  const json& own = record["reductions"][0]["own"];
  EXPECT_EQ(own["tcu"]["time"], 8257);
  EXPECT_EQ(own["em"]["ios"], 4096 * 3 + 4096 + 64 + 64 + 1 + 2);
  EXPECT_THAT(tandem_with("run triangles --size 64").out,
              testing::ContainsRegex("triangles +0 +0 +8,257 +8,257  steps"));
}

TEST_F(Reductions, ComposeAndTakeTheOptionsOfEachLink) {
  const json record =
      json_of("run boolmul --size 8 --m 4 --via squaring --via strassen --scheme winograd");
  EXPECT_EQ(record["verified"], true);
  EXPECT_EQ(record["parameters"]["via"], "squaring,strassen");
  EXPECT_EQ(record["settings"]["scheme"], "winograd");
  EXPECT_THAT(values_of(record["reductions"], "solver"), ElementsAre("squaring", "strassen"));
  EXPECT_EQ(record["reductions"][0]["own"]["tcu"]["time"], 24 * 24 + 8 * 8);
  EXPECT_EQ(record["reductions"][1]["own"]["tcu"]["time"], 7 * 24 * 24);
  EXPECT_EQ(record["reductions"][1]["instances"], 5);
  EXPECT_EQ(
      record["tcu"]["calls"],
      5 * json_of("run strassen --size 24 --m 4 --scheme winograd")["tcu"]["calls"].get<int>());
  expect_refusal(tandem_with("run triangles --size 8 --scheme winograd"), "no option --scheme");
}

TEST_F(Reductions, CarryTheSolversUpperBound) {
  const json product = json_of("run matmul --size 64")["time_bounds"][0];
  const json closure = json_of("run squaring --size 64")["time_bounds"][0];
  EXPECT_EQ(closure["source"], "squaring with Theorem 2");
  EXPECT_DOUBLE_EQ(closure["value"], 6 * (64 * 64 + product["value"].get<double>()));
  EXPECT_EQ(json_of("run triangles --size 8")["time_bounds"][0]["applies"], false);
}

// W = 4096³ and M = 48 give ⌈W/(8√M)⌉ − M. The reduction's own I/Os are a write for each of the
// (3N)² entries, a read for the 2N² of A and B, and N² of each for C.
TEST_F(Reductions, CarryTheLowerBoundLessTheirOwnCostWhereTheClassIsKept) {
  const std::string run = "run boolmul --size 4096 --m 16 --count-only";
  const json kept = json_of(run);
  EXPECT_EQ(kept["transfer"]["lower_bound"], 1'239'850'215);
  EXPECT_EQ(kept["reductions"][0]["carried"]["lower_bound"], 1'239'850'215 - 13 * 4096 * 4096);

  const json twice = json_of(run + " --via squaring");
  EXPECT_EQ(twice["transfer"]["lower_bound"], 1'239'850'215);
  EXPECT_EQ(twice["reductions"][1]["carried"]["covers"], "classical matrix product");
  EXPECT_EQ(twice["reductions"][1]["carried"]["lower_bound"], 0);

  const json lost = json_of(run + " --via squaring --via strassen");
  EXPECT_THAT(values_of(lost["io_bounds"], "source"), ElementsAre("input and output"));
  EXPECT_TRUE(json_of("run boolmul --size 4 --policy lru")["reductions"][0]["carried"].is_null());
}

TEST_F(Reductions, ScanMakesOneCallALevelAndLinearWork) {
  for (const auto& [size, m, calls] : {std::tuple(1 << 8, 256, 1),
                                       {1 << 24, 256, 5},
                                       {(1 << 24) - 1, 256, 4},
                                       {1 << 30, 65536, 2}}) {
    const json cost = json_of("run scan --count-only --latency 0 --size " + std::to_string(size) +
                              " --m " + std::to_string(m))["tcu"];
    EXPECT_EQ(cost["calls"], calls);
    EXPECT_LE(cost["time"].get<double>(), 2.2 * size);
  }
}

TEST_F(Reductions, ModelsStackInTheOrderGiven) {
  EXPECT_EQ(json_of("run dft --size 4096")["tcu"]["calls"], 3);
  EXPECT_EQ(json_of("run dft --size 4096 --via complex-to-real")["tcu"]["calls"], 12);
  const std::string run = "run dft --size 4096 --m 16 --large-m 256 --via ";
  const json split_first = json_of(run + "complex-to-real-3 --via large-to-small");
  const json cut_first = json_of(run + "large-to-small --via complex-to-real-3");
  EXPECT_EQ(split_first["tcu"]["calls"], 3 * 3 * 16);
  EXPECT_EQ(cut_first["tcu"]["calls"], 3 * 3 * 16);
  EXPECT_LT(split_first["tcu"]["cpu_time"], cut_first["tcu"]["cpu_time"]);
  EXPECT_EQ(split_first["em"]["memory"], 48);
  EXPECT_DOUBLE_EQ(split_first["time_bounds"][0]["calls"], 1.5 * 3 * 16);
  EXPECT_THAT(values_of(split_first["io_bounds"], "source"),
              ElementsAre("input and output", "certificate"));
  EXPECT_EQ(json_of("run polymul --size 50 --via complex-to-real --via dft")["verified"], true);
}

TEST_F(Reductions, AViaThatDoesNotFitOrClosesACycleIsRefused) {
  for (const auto& [command, cause] : std::map<std::string, std::string>{
           {"triangles --via dft",
            "it solves fourier-transform, and triangles makes instances of matrix-product"},
           {"triangles --via matmul --via strassen", "matmul solves matrix-product itself"},
           {"closure --via squaring", "run 'tandem run squaring'"},
           {"closure --via complex-to-real", "those of closure arrive on float words"},
           {"dft --via complex-to-real --via complex-to-real-3", "arrive on double words"},
           {"boolmul --via squaring --via boolmul",
            "cycle of reductions, boolmul → squaring → boolmul"},
           {"dft --via large-to-small --via large-to-small", "cycle"},
           {"dft --via complex-to-rael", "did you mean 'complex-to-real'"},
           {"complex-to-real", "is a model reduction"},
           {"matmul --via large-to-small --large-m 300", "--large-m must be a perfect square"},
           {"matmul --via large-to-small --large-m 16", "from 256"},
           {"scan --m 1", "--m 4"}}) {
    expect_refusal(tandem_with("run " + command + " --size 8"), cause);
  }
}

TEST_F(Reductions, IntegersThatCannotBeExactAreRefused) {
  const std::string large = folder.file("large", integers("2 1\n4000000000\n1\n"));
  expect_refusal(tandem_with("run polymul", {large, large}), "--word double");
  EXPECT_EQ(json_of("run polymul --word double",
                    {folder.file("alike", integers("2 1\n4000000000\n3000000000\n")),
                     folder.path("alike")})["verified"],
            true);
  const std::string huge =
      folder.file("huge", integers("2 1\n9000000000000000000\n9000000000000000000\n"));
  expect_refusal(tandem_with("run scan", {huge}), "sum 2 could overflow", 1);
}

TEST_F(Reductions, AreAnAxisOfASweepAndGetAReport) {
  const std::string spec = folder.file("spec.toml", R"(algorithm = "triangles"
size = [16, 32, 64, 128, 256]
m = 16
count-only = true
scheme = "winograd"
large-m = 64
via = [[], "strassen", ["strassen", "large-to-small"]])");
  const test::Outcome sweep = tandem_with("sweep", {spec, "--out", folder.path("out")});
  EXPECT_THAT(sweep.err, HasSubstr("15 run now, 0 from before, 0 failed"));
  EXPECT_EQ(tandem_with("report", {folder.path("out")}).status, 0);
  const std::string report = test::contents_of(folder.path("out/report.html"));
  EXPECT_THAT(report, HasSubstr("triangles scheme=winograd via=strassen,large-to-small"));
  EXPECT_THAT(report, HasSubstr("triangles with Theorem 2"));

  const std::string bad =
      folder.file("bad.toml", "algorithm = \"scan\"\nsize = 8\nvia = \"dft\"\n");
  expect_refusal(tandem_with("sweep", {bad, "--out", folder.path("none")}),
                 "bad.toml:3: --via dft does not fit");
}

TEST_F(Reductions, AreListedAndDrawn) {
  const json list = json_of("list");
  EXPECT_THAT(values_of(list["problems"], "name"), testing::Contains("prefix-sums"));
  EXPECT_THAT(values_of(list["reductions"], "name"),
              testing::IsSupersetOf({"scan", "large-to-small", "weak"}));
  EXPECT_THAT(values_of(list["bounds"], "source"), testing::Contains("Smith et al."));
  EXPECT_THAT(tandem_with("list").out,
              testing::AllOf(HasSubstr("reduces to reachability"), HasSubstr("2W/√M − 2M")));

  // Graphviz's own parser reads the drawing: an arrow for each reduction, three pairs of them
  // parallel.
  const std::string drawing = folder.file("list.dot", tandem_with("list --format dot").out);
  const json graph = json_of("run closure", {drawing})["result"];
  EXPECT_EQ(graph["vertices"], list["problems"].size() + 6);
  EXPECT_EQ(graph["edges"], list["reductions"].size() - 3);
}

TEST_F(Reductions, AllConform) {
  const test::Outcome outcome =
      tandem_with("check triangles boolmul polymul scan complex-to-real-3 large-to-small");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("triangles: conforms in 95 runs; 5 more"));
}

TEST_F(Reductions, AScanIsAllowedTheRoundingOfAFastSolver) {
  EXPECT_EQ(json_of("run scan --via product-by-inverse --via inverse --via strassen --size 300 --m "
                    "9 --machines tcu")["verified"],
            true);
}

}  // namespace
}  // namespace tandem::experiments
