#include <tandem/experiments/formats/schemes/scheme_file.hpp>

#include "fixtures/sweeps.hpp"

#include <fmt/format.h>
#include <unistd.h>

namespace tandem::experiments {
namespace {

using test::expect_refusal;
using test::json_of;
using test::tandem_with;
using SchemeFiles = test::SweepFolder;

const std::string example_scheme = TANDEM_SOURCE_DIR "/examples/schemes/2x2x3-11.exp";

TEST_F(SchemeFiles, ThePublishedOnesGiveTheirFigures) {
  const std::filesystem::path data = TANDEM_TEST_DATA "/schemes";
  if (!exists(data)) GTEST_SKIP() << "no " << data;
  std::istringstream rows(test::contents_of(data / "expected.tsv"));
  int read = 0;
  std::string line;
  for (std::getline(rows, line); std::getline(rows, line); ++read) {
    SCOPED_TRACE(line);
    const std::vector<std::string> cells = test::words_of(line);
    const std::string path = data / cells[0];
    if (cells[6] == "mod") {
      expect_refusal(tandem_with("run strassen --size 8 --scheme", {path}), "only modulo 2");
      continue;
    }
    const algorithms::Scheme scheme = read_scheme_file(path);
    EXPECT_THAT(scheme.base(), testing::ElementsAre(std::stoi(cells[2]), std::stoi(cells[3]),
                                                    std::stoi(cells[4])));
    EXPECT_EQ(scheme.has_fractions(), cells[6] == "no");
    const auto record = json_of("run strassen --size 61 --inner 50 --m 4", {"--scheme=" + path});
    EXPECT_EQ(record["verified"], true);
    EXPECT_EQ(record["settings"]["products"], std::stoi(cells[5]));
  }
  EXPECT_GE(read, 9);
}

TEST_F(SchemeFiles, EveryLayoutGivesTheSameWithCEitherWayRound) {
  const auto tables = read_scheme_file(example_scheme).tables();
  for (const bool transposed : {false, true}) {
    auto written = tables;
    if (transposed) written[2] = algorithms::detail::transposed_blocks(tables[2], 2);
    std::string rows;
    nlohmann::json lists;
    for (std::size_t t = 0; t < 3; ++t) {
      const auto pair = [t](std::size_t block, std::size_t r) {
        return std::to_string(t < 2 ? r : block) + " " + std::to_string(t < 2 ? block : r);
      };
      std::string triples = "# part\n" + pair(written[t].size(), 11) + " R\n";
      for (std::size_t block = 0; block < written[t].size(); ++block, rows += "\r\n") {
        for (std::size_t r = 0; r < 11; ++r) {
          const std::string entry = std::to_string(2 * std::lround(written[t][block][r])) + "/2";
          rows += entry + " ";
          triples += pair(block + 1, r + 1) + " " + entry + "\n";
          lists[std::string(1, "uvw"[t])][r][block] = written[t][block][r];
        }
      }
      std::ignore = folder.file(std::string("x_") + "LRP"[t] + ".sms", triples + "0 0 0\n");
    }
    for (const std::string& path : {folder.file("rows", rows), folder.file("lists", lists.dump(1)),
                                    std::string(folder.path("x_R.sms"))})
      EXPECT_EQ(read_scheme_file(path).tables(), tables) << path;
  }
}

TEST_F(SchemeFiles, AFaultIsNamed) {
  const std::string right = test::contents_of(example_scheme);
  std::string unsigned_sums = right;
  std::ranges::replace(unsigned_sums, '-', '+');
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {unsigned_sums, "only modulo 2"},
           {right + "a11*b11*c11\n", "A11·B11 enters C11 with coefficient 2"},
           {right + "(a11+b11)*b11*c11\n", ":13: this is no product"},
           {"a11*b11*(c11\n", ":1: this is no product"},
           {"{\"u\": [[1]]", "no valid JSON"},
           {"{\"u\": [[1], [1, 2]]}", "\"u\" must have"},
           {"7 4 R\n", "a scheme is three"}})
    expect_refusal(tandem_with("run strassen --size 8 --scheme", {folder.file("s", text)}), cause);
  const std::string left = folder.file("y_L.sms", "7 4 R\n1 1 1\n0 0 0\n");
  expect_refusal(tandem_with("run strassen --size 8 --scheme", {left}), "y_R.sms is missing");
  const std::string scaled = "2*a11*(b11)/4*(2c11)\n-a11*(-b12)*c21\n";
  EXPECT_THAT(read_scheme_file(folder.file("s", scaled)).base(), testing::ElementsAre(1, 1, 2));
}

TEST_F(SchemeFiles, ANoteSaysOnceHowTheFileWasRead) {
  for (const std::string command : {"strassen", "apsd", "inverse --via strassen"}) {
    EXPECT_THAT(
        tandem_with("run " + command + " --size 16 --m 4 --scheme", {example_scheme}).err,
        testing::AllOf(
            testing::StartsWith(
                "tandem: " + example_scheme +
                ": read as expressions; a 2×2×3 scheme of 11 products, with C column by column"),
            testing::Not(testing::HasSubstr("\ntandem"))));
  }
}

TEST_F(SchemeFiles, ARecursionReadsItOnceSoItMayBeAPipe) {
  const std::string text = test::contents_of(example_scheme);
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], text.data(), text.size()), std::ssize(text));
  close(ends[1]);
  const std::string command = "run inverse --via strassen --size 100 --m 4 --count-only";
  EXPECT_EQ(json_of(command, {"--scheme=/dev/fd/" + std::to_string(ends[0])})["tcu"]["time"],
            json_of(command, {"--scheme=" + example_scheme})["tcu"]["time"]);
  close(ends[0]);
}

TEST_F(SchemeFiles, OnlyAChangedOneIsScheduledAgainAndFewAreKept) {
  const auto write = [&](const std::string& name, int factor) {
    return folder.file(name, fmt::format("{0} 1\n\n1 0\n0 1\n\n1/{0} 0\n0 1\n", factor));
  };
  const std::string path = write("s", 2);
  const algorithms::Scheme first = read_scheme_file(path);
  EXPECT_EQ(read_scheme_file(write("s", 2)).steps().data(), first.steps().data());

  const auto time = std::filesystem::last_write_time(path);
  std::filesystem::last_write_time(write("s", 4), time);
  EXPECT_NE(read_scheme_file(path).tables(), first.tables());

  for (int k = 1; k <= 4; ++k) std::ignore = read_scheme_file(write("other", k));
  EXPECT_NE(read_scheme_file(write("s", 2)).steps().data(), first.steps().data());
}

TEST_F(SchemeFiles, AChangeToAnyOfThreeFilesIsSeenByTheNextRun) {
  const std::string identity = "2 2 R\n1 1 1\n2 2 1\n0 0 0\n";
  const std::string left = folder.file("x_L.sms", "2 1 R\n1 1 1\n2 1 1\n0 0 0\n");
  const auto run = [&] { return tandem_with("run strassen --size 8 --scheme", {left}); };
  std::ignore = folder.file("x_R.sms", identity);
  std::ignore = folder.file("x_P.sms", identity);
  EXPECT_THAT(run().err, testing::HasSubstr("a 1×1×2 scheme"));
  std::ignore = folder.file("x_P.sms", "2 2 R\n1 1 1\n2 2 2\n0 0 0\n");
  expect_refusal(run(), "with coefficient 2");
  std::filesystem::remove(folder.path("x_P.sms"));
  expect_refusal(run(), "x_P.sms is missing");
}

TEST_F(SchemeFiles, SignsAndBracketsMayStandAnywhereAndJsonMayGoByBlocks) {
  const auto tables = [&](const std::string& text) {
    return read_scheme_file(folder.file("s", text)).tables();
  };
  const auto plain = tables("a11*b11*c11\na11*b12*c21\n");
  for (const std::string first :
       {"-((-a11)*b11*c11)", "(-1)*((a11*b11))*(-c11)", "+(1/2)*(2*a11*(b11*c11)) +",
        "(a11)(b11)(c11);", "−(−a11*b11)*c11"}) {
    const auto read = tables(first + "\na11*b12*c21\n");
    EXPECT_EQ(read[0][0][0] * read[1][0][0] * read[2][0][0], 1) << first;
  }
  EXPECT_EQ(tables(R"({"u": [[1, 1]], "v": [[1, 0], [0, 1]], "w": [[1, 0], [0, 1]]})"), plain);
  EXPECT_EQ(tables("1;1,0;\n\n1 0;\n0\t1\n,,\n1, 0\n0,1,\n"), plain);
}

TEST_F(SchemeFiles, ALayoutThatIsNotReadIsNamed) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"(* rank 2 *)\n{ {{{1}}, {{1, 0}}, {{1}, {0}}} }", "Mathematica"},
           {"[[1, 1], [1, 0]]", "a list without names"},
           {"T := TriadSet([Triad([Matrix(1,1,[[1]])])]);", "Maple"},
           {"1 1 2 2\n1 1\n1 0 0 1\n1 0 0 1\n", "a line of sizes"},
           {"\x93NUMPY", "numpy.savetxt"},
           {"1 -1/x\n", ":1: '-1/x' has a parameter, so this is an approximate scheme"},
           {"1 x 0\n", "approximate"},
           {"(a11+eps*a12)*b11*c11\n", "approximate"},
           {"1 1\n1 0\n# Substitution information\n1\n", "substitutions"},
           {"m1 = (a11+a22)*(b11+b22)\n", "a program of assignments"},
           {"(a11*b11+a12*b21)*c11\n", "no product"},
           {"{\"u\": [[1],\n[1],\n]}", ":2: this is no valid JSON, since a comma on line 2"},
           {"{\n'u': []}", ":2: this is no valid JSON, at character 1"},
           {"", "is empty"}})
    expect_refusal(tandem_with("run strassen --size 8 --scheme", {folder.file("s", text)}), cause);
}

TEST_F(SchemeFiles, ARectangularOneIsTurnedToKeepItsExponent) {
  for (const auto& [size, calls] : {std::pair{12, 11 * 11 * 11}, {144, 1'771'561}}) {
    const auto record =
        json_of("run strassen --m 1 --count-only --size " + std::to_string(size) + "",
                {"--scheme=" + example_scheme});
    EXPECT_EQ(record["tcu"]["calls"], calls);
    EXPECT_NEAR(record["time_bounds"][0]["calls"], calls, 1e-3);
  }
  for (const std::string algorithm : {"strassen --word int64 --inner 23", "apsd", "sparse"})
    EXPECT_EQ(json_of("run " + algorithm + " --size 40 --m 4",
                      {"--scheme=" + example_scheme})["verified"],
              true);
}

}  // namespace
}  // namespace tandem::experiments
