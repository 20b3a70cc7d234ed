#include <tandem/experiments/text/version.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

#include <cmath>

namespace tandem::experiments {
namespace {

using nlohmann::json;
using test::expect_refusal;
using test::json_of;
using test::tandem_with;
using testing::HasSubstr;

TEST(CommandLine, PrintsTheWorkedExampleInSchemaOne) {
  const json expected = R"({"schema": 1, "algorithm": "matmul", "m": 256, "latency": 100,
    "verified": true, "result": {"rows": 64, "cols": 64},
    "tcu": {"calls": 16, "unit_time": 17984, "cpu_time": 12288, "time": 30272},
    "weak": {"calls": 64, "unit_time": 22784, "cpu_time": 12288, "time": 35072},
    "em": {"memory": 768, "block": 1, "policy": "theorem", "reads": 45056, "writes": 16384,
           "ios": 61440, "peak_words": 768},
    "transfer": {"lower_bound": 18919, "source": "segment argument", "holds": true}})"_json
                            .flatten();
  const json found = json_of("run matmul --size 64").flatten();
  for (const auto& [key, value] : expected.items()) EXPECT_EQ(found.at(key), value) << key;
  for (const char* key : {"/result/frobenius", "/tcu/seconds", "/weak/seconds", "/em/seconds"}) {
    EXPECT_TRUE(found.at(key).is_number_float()) << key;
  }
}

TEST(CommandLine, LeavesOutMachinesThatWereNotAskedFor) {
  const json alone = json_of("run matmul --size 8 --machines tcu");
  EXPECT_TRUE(alone.contains("tcu") && !alone.contains("weak") && !alone.contains("em"));
  EXPECT_TRUE(alone["transfer"]["holds"].is_null());
  EXPECT_THAT(tandem_with("run matmul --size 8 --machines tcu --explain").out,
              HasSubstr("Not made"));

  const json others = json_of("run matmul --size 8 --machines em,weak");
  EXPECT_TRUE(!others.contains("tcu") && others.contains("weak") && others.contains("em"));
  EXPECT_EQ(others["transfer"]["holds"], true);
}

TEST(CommandLine, RunsARectangularProductAgainstTheCorollary) {
  const json found = json_of("run matmul --size 40 --inner 8 --m 16 --latency 5 --word int64");
  EXPECT_EQ(found["tcu"]["calls"], 20);
  EXPECT_EQ(found["time_bounds"][0]["source"], "Corollary 1");
  EXPECT_EQ(found["time_bounds"][0]["value"], 40 * 8 * 40 / 4 + 5 * 20);
}

TEST(CommandLine, DoesNotCompareWithABoundOutsideItsRange) {
  EXPECT_THAT(tandem_with("run matmul --size 3").out, HasSubstr("n/a"));
  EXPECT_EQ(json_of("run closure --size 3")["time_bounds"][0]["applies"], false);
}

TEST(CommandLine, FindsTwoLandMassesInEurope) {
  const json found = json_of("run closure", {TANDEM_SOURCE_DIR "/data/europe.txt"});
  EXPECT_EQ(found["result"]["vertices"], 44);
  EXPECT_EQ(found["result"]["reachable_pairs"], 42 * 42 + 2 * 2);
}

TEST(CommandLine, DirectionCanBeOverridden) {
  test::Folder folder;
  const std::string path = folder.file("g.txt", "1 2\n2 1\n2 3\n3 3\n");
  EXPECT_EQ(json_of("run closure", {path})["result"],
            R"({"vertices": 3, "edges": 3, "reachable_pairs": 7})"_json);
  EXPECT_EQ(json_of("run closure --undirected", {path})["result"],
            R"({"vertices": 3, "edges": 2, "reachable_pairs": 9})"_json);
  const std::string both_ways = folder.file("u.txt", "% sym\n1 2\n");
  EXPECT_EQ(json_of("run closure --directed", {both_ways})["result"]["reachable_pairs"], 1);
}

TEST(CommandLine, GeneratesTheDegreeAskedFor) {
  const auto edges = [](const std::string& options) -> double {
    return json_of("run closure --size 200 --machines tcu " + options)["result"]["edges"];
  };
  EXPECT_EQ(edges("--degree 0"), 0);
  EXPECT_NEAR(edges("--degree 10"), 2000, 150);
  EXPECT_NEAR(edges("--degree 10 --undirected"), 1000, 100);
  EXPECT_EQ(edges("--degree 199"), 200 * 199);
}

TEST(CommandLine, AFileNameStaysText) {
  test::Folder folder;
  const std::string path = folder.file("a\x1b[2J\n\"{}\xFF.txt", "1 2\n");
  EXPECT_THAT(json_of("run closure", {path})["input"]["files"][0].get<std::string>(),
              HasSubstr("a\x1b[2J\n\"{}"));
  const test::Outcome outcome = tandem_with("run closure", {path});
  EXPECT_THAT(outcome.out + outcome.err, testing::Not(HasSubstr("\x1b")));
  EXPECT_THAT(outcome.out, HasSubstr(R"(a\x1b[2J\x0a"{})"));
}

TEST(CommandLine, ListsTheCatalogueAndTellsItsVersion) {
  EXPECT_THAT(tandem_with("list").out, testing::AllOf(HasSubstr("matmul"), HasSubstr("--degree")));
  EXPECT_EQ(json_of("list")["algorithms"][0]["name"], "matmul");
  EXPECT_EQ(tandem_with("--version").out, "tandem " + std::string(version()) + "\n");
  EXPECT_THAT(tandem_with("run --help").out, HasSubstr("--latency"));
}

TEST(CommandLine, CountsAHardwareSizedProductWithoutData) {
  const json found = json_of("run matmul --size 1048576 --preset tpu-v1 --count-only");
  constexpr tcu::Count tiles = 4096;
  EXPECT_TRUE(found["verified"].is_null());
  EXPECT_EQ(found["latency"], 3 * 65536 - 2 * 256);
  EXPECT_EQ(found["tcu"]["calls"], tiles * tiles);
  EXPECT_EQ(found["weak"]["calls"], tiles * tiles * tiles);
  EXPECT_EQ(found["em"]["writes"], tiles * tiles * tiles * 65536);
  EXPECT_EQ(found["transfer"]["holds"], true);
}

TEST(CommandLine, APresetSaysWhereItsFiguresComeFrom) {
  EXPECT_THAT(tandem_with("run matmul --size 4 --preset volta").out,
              testing::AllOf(HasSubstr("section 3.1"), HasSubstr("modelling choice")));
  EXPECT_EQ(json_of("run matmul --size 4 --preset volta --latency 5")["latency"], 5);
}

TEST(CommandLine, ShowsCyclesOnlyForTheSystolicArray) {
  EXPECT_EQ(json_of("run matmul --size 64 --unit systolic")["tcu"]["cycles"], 1760);
  EXPECT_THAT(tandem_with("run matmul --size 64 --unit systolic").out, HasSubstr("1,760"));
  EXPECT_FALSE(json_of("run matmul --size 64")["tcu"].contains("cycles"));
}

TEST(CommandLine, ReportsBothOfKaratsubasBounds) {
  const json found = json_of("run karatsuba --size 100000000 --m 4096 --latency 0 --count-only");
  const auto excess = [&](int k) {
    return found["tcu"]["time"].get<double>() / found["time_bounds"][k]["value"].get<double>();
  };
  EXPECT_EQ(found["time_bounds"][0]["as_stated"], true);
  EXPECT_NEAR(excess(0) / excess(1), std::pow(64, 2 - std::log2(3)), 1e-9);
}

TEST(CommandLine, BadUsageGetsOneLineAndStatusTwo) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "no command"},
      {"walk", "walk"},
      {"run", "needs an algorithm"},
      {"run matmull --size 4", "unknown algorithm 'matmull'; choose one of: matmul, strassen"},
      {"run matmul", "--size N"},
      {"run closure a b", "got 2 input files"},
      {"run closure a --size 4", "one or the other"},
      {"run closure no/such/file", "no/such/file: cannot be read: No such file"},
      {"run closure /", "Is a directory"},
      {"run matmul --size 4 --m 200", "try 196 or 225"},
      {"run matmul --size 4 --m 0", "--m cannot be '0'"},
      {"run matmul --size 4 --m 0x10", "whole number"},
      {"run matmul --size 4 --m 4 --m 9", "--m"},
      {"run matmul --size 4 --latency -1", "--latency cannot be negative"},
      {"run matmul --size 4 --latency 1.5", "whole number"},
      {"run matmul --size 4 --latency", "--latency"},
      {"run matmul --size 4 --latency 9223372036854775807", "64 bits"},
      {"run matmul --size 0", "--size"},
      {"run matmul --size 99999999999999999999", "whole number"},
      {"run matmul --size 9223372036854775807", "iB of memory"},
      {"run closure --size 1000000000000", "iB of memory"},
      {"run matmul --size 4 --machines tcu,gpu", "unknown machine 'gpu'"},
      {"run matmul --size 4 --format yaml", "markdown or latex"},
      {"run matmul --size 4 --word half", "float, double, complex or int64"},
      {"run matmul --size 4 --degree 2", "matmul has no option --degree"},
      {"run matmul --size 4 --preset h100", "choose tpu-v1"},
      {"run matmul --size 4 --preset volta --m 16", "give one of them"},
      {"run matmul --size 4 --unit analog", "blas or systolic"},
      {"run matmul --size 4 --unit systolic --machines em", "is for the TCUs"},
      {"run matmul --size 4 --count-only --output c.mtx", "computes no answer"},
      {"run matmul --size 100000000 --count-only", "64 bits"},
      {"run apsd --size 4 --count-only", "depends on the diameter"},
      {"run matmul --size 4 --colour", "--colour"},
      {"run closure --size 4 --degree nan", "--degree"},
      {"run closure g.txt --degree 2", "for a generated instance"},
      {"run closure --size 4 --directed --undirected", "contradict"},
      {"run matmul --size 4 --output no/such/folder/c.mtx", "cannot write"},
      {"run matmul --size 4 --output /", "Is a directory"},
      {"run matmul --size 4 --output c.csv", "Matrix Market"},
  };
  for (const auto& [command, cause] : cases) {
    SCOPED_TRACE(command);
    expect_refusal(tandem_with(command), cause);
  }
}

TEST(CommandLine, BadFilesGetOneLineAndStatusTwo) {
  test::Folder folder;
  const auto matrix = [&](const std::string& name, const std::string& rest) {
    return folder.file(name, "%%MatrixMarket matrix coordinate " + rest);
  };
  const std::string wide = matrix("wide.mtx", "real general\n2 3 0\n");
  expect_refusal(tandem_with("run matmul", {wide}), "give a second matrix with 3 rows");
  expect_refusal(tandem_with("run matmul", {wide, wide}), "shapes do not match");
  expect_refusal(tandem_with("run closure", {wide}), "give a square one");

  const std::string vast = matrix("vast.mtx", "pattern general\n1000000000000 1000000000000 0\n");
  expect_refusal(tandem_with("run matmul", {vast}), "iB of memory");
  expect_refusal(tandem_with("run closure", {vast}), "iB of memory");

  const std::string large = matrix("large.mtx", "integer general\n1 1 1\n1 1 4000000000\n");
  expect_refusal(tandem_with("run matmul", {large}), "could overflow int64 words", 1);
  EXPECT_EQ(json_of("run matmul --word double", {large})["result"]["frobenius"], 1.6e19);
  expect_refusal(tandem_with("run matmul", {matrix("h.mtx", "real general\n1 1 1\n1 1 1e200\n")}),
                 "could overflow double words", 1);
  expect_refusal(tandem_with("run matmul", {large, "--output", large}), "overwrite an input");
}

}  // namespace
}  // namespace tandem::experiments
