#include "fixtures/sweeps.hpp"

namespace tandem::experiments {
namespace {

using SweepSpec = test::SweepFolder;

TEST_F(SweepSpec, AListIsAnAxisAndEachRowIsTheRecordOfRun) {
  const test::Outcome outcome = sweep(R"(algorithm = ["matmul", "strassen"]
size = [16, 24, 32]
m = [16, 256]
latency = [0, 1000])");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.out, "");
  std::set<nlohmann::json> points;
  for (nlohmann::json row : rows()) {
    points.insert(row["parameters"]);
    // The parameters alone give the run again.
    std::string command = "run " + row["algorithm"].get<std::string>();
    for (const auto& [name, value] : row["parameters"].items()) {
      if (name == "algorithm" || value.is_boolean()) continue;
      command += " --" + name + " " + (value.is_string() ? value.get<std::string>() : value.dump());
    }
    nlohmann::json alone = test::json_of(command);
    for (const char* machine : {"tcu", "weak", "em"})
      alone[machine]["seconds"] = row[machine]["seconds"];
    EXPECT_EQ(row, alone);
  }
  EXPECT_EQ(points.size(), 24U);
  EXPECT_EQ(rows().size(), 24U);
}

TEST_F(SweepSpec, FilesAreAnAxisAndAreHashed) {
  folder.file("a.txt", "6");
  folder.file("b.txt", "abc");
  folder.file("edge.txt", "1 2\n");
  const test::Outcome outcome = sweep(R"([[grid]]
algorithm = "intmul"
files = [["a.txt", "a.txt"], ["a.txt", "b.txt"]]
[[grid]]
algorithm = "closure"
files = ["edge.txt"])",
                                      "--jobs 1");
  EXPECT_EQ(outcome.status, 2) << "abc is no integer";
  EXPECT_THAT(outcome.err, testing::HasSubstr("edge.txt: edge list"));
  const auto found = rows();
  ASSERT_EQ(found.size(), 3U);
  EXPECT_EQ(found[0]["result"]["bits"], 6);
  EXPECT_EQ(found[1]["input"]["files"], nlohmann::json({"a.txt", "b.txt"}));
  // The test vector of FIPS 180.
  EXPECT_EQ(found[1]["input"]["sha256"][1],
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_EQ(found[2]["result"]["reachable_pairs"], 1);
}

TEST_F(SweepSpec, AnOptionGoesToTheAlgorithmsThatHaveItAndNoPointIsDoubled) {
  EXPECT_EQ(sweep(R"(algorithm = ["matmul", "strassen"]
scheme = ["winograd", "laderman"]
size = [8, 8, 8e0]
count_only = true
machines = [["tcu", "em"], "em,tcu"])")
                .status,
            0);
  std::multiset<std::string> schemes;
  for (const auto& row : rows()) schemes.insert(row["parameters"].value("scheme", "none"));
  EXPECT_THAT(schemes, testing::ElementsAre("laderman", "none", "winograd"));
}

TEST_F(SweepSpec, AGridTakesTheKeysAboveItThatItDoesNotSet) {
  EXPECT_EQ(sweep("algorithm = 'dft'\nsize = 4\ninverse = [false, true]\n[[grid]]\n[[grid]]\nsize "
                  "= 5\ninverse = false")
                .status,
            0);
  EXPECT_THAT(sizes(), testing::ElementsAre(4, 4, 5));
}

TEST_F(SweepSpec, ReadsASpecAsWindowsSavesIt) {
  EXPECT_EQ(sweep("\xEF\xBB\xBF# caf\xE9\r\nalgorithm = \"dft\"\r\nsize = [4,\xA0 5]\r\n").status,
            0);
  EXPECT_THAT(sizes(), testing::ElementsAre(4, 5));
}

TEST_F(SweepSpec, AMistakeGetsItsLineAndNothingRuns) {
  folder.file("g.txt", "1 2\n");
  const std::string start = "algorithm = ['matmul', 'closure']\n\nsize = [4, 8]\n";
  for (const auto& [spec, cause] : std::vector<std::pair<std::string, std::string>>{
           {start + "latancy = 3", ":4: unknown key 'latancy'; did you mean 'latency'?"},
           {start + "sed = 3", "did you mean 'seed'?"},
           {start + "l = 3", "did you mean 'latency'?"},
           {start + "file = 'g.txt'", "did you mean 'files'?"},
           {start + "Degree = 3", "did you mean 'degree'?"},
           {start + "[[grids]]", "did you mean '[[grid]]'?"},
           {start + "[grid]", ":4: grid must be a list"},
           {start + "output = 'x'", ":4: a spec has no key 'output'"},
           {start + "m = [16, 15]", ":4: m must be a perfect square"},
           {start + "latency = [0, -1]", ":4: --latency cannot be negative"},
           {start + "latency = 0.5", ":4: --latency cannot be '0.5'"},
           {start + "word = ['double', 'dubble']", ":4: --word cannot be 'dubble'"},
           {start + "degree = [1, 'many']", ":4: --degree cannot be 'many'"},
           {start + "steps = 3", ":4: matmul has no option --steps"},
           {start + "count-only = 'yes'", ":4: count-only is a flag"},
           {start + "count-only = true\ncount_only = true", ":5: count-only is given twice"},
           {start + "seed = true", ":4: seed cannot take this value"},
           {start + "seed = [[1]]", ":4: seed cannot take this value"},
           {start + "seed = []", ":4: seed is an empty list"},
           {start + "direct = true", ":4: --direct is for a disk"},
           {start + "disk = 'nowhere'", ":4: --disk cannot be 'nowhere'"},
           {start + "files = 'g.txt'", ":3: --size generates an instance"},
           {start + "m = 16 256", ":4: "},
           {start + "size = 3", ":4: "},
           {"size = 4\nalgorithm = ['matmul', 'matmal']", ":2: unknown algorithm 'matmal'"},
           {"algorithm = 'apsd'\nfiles = ['g.txt', 'lost.txt']", ":2: files has 'lost.txt'"},
           {"algorithm = 'apsd'\nfiles = 'g.txt'\ndegree = 2", ":3: --degree is for a generated"},
           {"algorithm = 'apsd'\nsize = 4\nscheme = 'strasen'", ":3: --scheme 'strasen'"},
           {"algorithm = 'apsd'\nsize = 4\ncount-only = true", ":3: apsd cannot be counted"},
           {"", ":1: no algorithm is given"}}) {
    SCOPED_TRACE(spec);
    test::expect_refusal(sweep(spec), cause);
    EXPECT_FALSE(std::filesystem::exists(out));
  }
}

TEST_F(SweepSpec, AGridTooLargeToListIsRefused) {
  std::string spec = "algorithm = 'matmul'\n";
  for (const char* key : {"size", "seed", "latency", "inner", "threads", "memory"})
    spec.append(key).append(" = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]\n");
  test::expect_refusal(sweep(spec), "1,000,000 points");
}

TEST_F(SweepSpec, BadUsageIsRefused) {
  const std::string spec = "algorithm = 'dft'\nsize = 4";
  test::expect_refusal(sweep(spec, "--jobs 0"), "--jobs cannot be");
  test::expect_refusal(sweep(spec, "--shard 2/2"), "--shard cannot be");
  test::expect_refusal(sweep(spec, "--shard 1"), "--shard cannot be");
  test::expect_refusal(sweep(spec, "--max-memory lots"), "--max-memory cannot be");
  test::expect_refusal(test::tandem_with("sweep x.toml"), "--out DIR");
  test::expect_refusal(test::tandem_with("sweep --out x"), "one spec");
  test::expect_refusal(test::tandem_with("reproduce"), "--out DIR");
  test::expect_refusal(test::tandem_with("report"), "needs results");
  folder.file("out", "a file");
  test::expect_refusal(sweep(spec), "cannot write");
}

}  // namespace
}  // namespace tandem::experiments
