// Public graphs and matrices against answers computed with other tools. The files are not part of
// the project: TANDEM_TEST_DATA names their folder, and without it these tests are skipped.
#include <tandem/experiments/formats/graphs/graph_file.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include "fixtures/outcomes.hpp"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

namespace tandem::experiments {
namespace {

using Row = std::map<std::string, std::string>;

class PublicData : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::is_directory(TANDEM_TEST_DATA)) GTEST_SKIP() << "no " TANDEM_TEST_DATA;
  }

  static std::vector<Row> table(const std::string& name) {
    std::ifstream file(TANDEM_TEST_DATA "/" + name);
    std::string head;
    std::getline(file, head);
    std::vector<Row> rows;
    for (std::string line; std::getline(file, line);) {
      std::istringstream titles(head);
      std::istringstream cells(line);
      Row& row = rows.emplace_back();
      for (std::string title; titles >> title;) std::getline(cells, row[title], '\t');
    }
    return rows;
  }

  static Fields result(const std::string& algorithm, const std::string& file, bool large = false,
                       const std::map<std::string, std::string>& options = {}) {
    const Record record = run(builtin_catalogue(), {.algorithm = algorithm,
                                                    .files = {TANDEM_TEST_DATA "/" + file},
                                                    .parameters = {.m = large ? 65536 : 256},
                                                    .machines = {.weak = !large, .em = !large},
                                                    .options = options});
    EXPECT_THAT(record.failures, testing::IsEmpty()) << file;
    return record.result;
  }

  static std::vector<tcu::Count> counts_of(const Fields& fields) {
    std::vector<tcu::Count> counts;
    for (const Field& field : fields) {
      counts.push_back(std::get<tcu::Count>(field.value));
    }
    return counts;
  }

  static std::vector<tcu::Count> closure(const std::string& file, bool large = false) {
    return counts_of(result("closure", file, large));
  }

  /// Holds a command to a row of an expected.tsv, whose outcome is read, refuse, either or warn.
  static void expect_outcome(Row row, const test::Outcome& outcome) {
    nlohmann::json expected = nlohmann::json::parse(row["expected"]);
    const std::string cause = expected.value("names", "");
    expected.erase("names");
    std::string said = outcome.err;  // The file's own name must not pass for the cause.
    for (std::size_t at = 0; (at = said.find(row["file"])) != std::string::npos;)
      said.erase(at, row["file"].size());
    said = lowered(said);
    if (row["outcome"] == "refuse" || (row["outcome"] != "read" && outcome.status != 0)) {
      EXPECT_EQ(outcome.status, 2);
      EXPECT_THAT(said, testing::HasSubstr(cause));
      return;
    }
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    if (row["outcome"] == "warn" && said.find(cause, said.find("warning")) != std::string::npos)
      return;
    const nlohmann::json figures = figures_in(nlohmann::json::parse(outcome.out));
    for (const auto& [key, value] : expected.items()) {
      EXPECT_NEAR(figures.value(key, -1.0), value,
                  key == "alpha" ? 0.02 * value.get<double>() : 1e-9)
          << key;
    }
  }

  /// A run's result, or a fit's figures with the alpha of one model.
  static nlohmann::json figures_in(nlohmann::json record) {
    if (record.contains("result")) return record["result"];
    for (const nlohmann::json& model : record.value("models", nlohmann::json::array())) {
      if (model.at("name") == "flops+io+launch")
        record["alpha"] = model.at("parameters").at("alpha").at("best");
    }
    return record;
  }
};

TEST_F(PublicData, GraphsGiveTheirReachablePairsDistancesAndTriangles) {
  const std::vector<Row> rows = table("graphs.tsv");
  EXPECT_GE(rows.size(), 12U);
  for (Row row : rows) {
    SCOPED_TRACE(row["file"]);
    const std::string file = "graphs/" + row["file"];
    const tcu::Count vertices = std::stoll(row["vertices"]);
    const Edges edges = read_graph(load(TANDEM_TEST_DATA "/" + file));
    EXPECT_EQ(edges.directed, row["directed"] == "yes");
    EXPECT_EQ(edges.vertices, vertices);
    // The largest take minutes. TANDEM_TEST_LARGE=1 asks for them.
    if (vertices > 4000 && std::getenv("TANDEM_TEST_LARGE") == nullptr) {
      EXPECT_EQ(std::ssize(edges.pairs), std::stoll(row["edges"]));
      continue;
    }
    EXPECT_THAT(closure(file, vertices > 2000),
                testing::ElementsAre(vertices, std::stoll(row["edges"]),
                                     std::stoll(row["reachable_pairs"])));
    EXPECT_THAT(counts_of(result("apsd", file, vertices > 500, {{"undirected", ""}})),
                testing::ElementsAre(vertices, testing::_, std::stoll(row["components"]),
                                     std::stoll(row["diameter"]), std::stoll(row["distance_sum"])));
    EXPECT_EQ(counts_of(result("triangles", file, vertices > 500)).back(),
              std::stoll(row["triangles"]));
  }
}

TEST_F(PublicData, MatricesGiveTheNormOfTheirSquare) {
  const std::vector<Row> rows = table("matrices.tsv");
  EXPECT_GE(rows.size(), 8U);
  for (Row row : rows) {
    SCOPED_TRACE(row["file"]);
    const std::string file = "matrices/" + row["file"];
    for (const char* algorithm : {"matmul", "strassen", "sparse"}) {
      if (row["AA_frobenius"] == "NA") {
        EXPECT_THROW(result(algorithm, file), InputError);
        continue;
      }
      const double expected = std::stod(row["AA_frobenius"]);
      const Fields found = result(algorithm, file, std::stoll(row["rows"]) > 500);
      EXPECT_NEAR(std::get<double>(found.back().value), expected, 1e-12 * expected) << algorithm;
      if (found[0].name == "nonzeros")
        EXPECT_EQ(std::get<tcu::Count>(found[0].value), std::stoll(row["AA_nonzeros"]));
    }
  }
}

TEST_F(PublicData, MatricesAreSolvedOrStopAtTheirZeroPivot) {
  for (Row row : table("matrices.tsv")) {
    const auto solve = [&] {
      return std::get<double>(result("gauss", "matrices/" + row["file"]).at(0).value);
    };
    const std::string step = row["zero_pivot_step"];
    if (step == "none") {
      EXPECT_LT(solve(), 1e-13) << row["file"];
    } else {
      EXPECT_THAT(solve, testing::ThrowsMessage<InputError>(testing::HasSubstr(
                             step == "NA" ? "square" : "step " + step + " is zero")));
    }
  }
}

TEST_F(PublicData, FilesAsPeopleSaveThemAreReadRightlyOrNamed) {
  const std::vector<Row> rows = table("saved/expected.tsv");
  EXPECT_GE(rows.size(), 26U);
  for (Row row : rows) {
    SCOPED_TRACE(row["file"]);
    const std::vector<std::string> files(row["algorithm"] == "intmul" ? 2 : 1,
                                         TANDEM_TEST_DATA "/saved/" + row["file"]);
    expect_outcome(row, test::tandem_with("run --format json " + row["algorithm"], files));
  }
}

TEST_F(PublicData, FilesThatWereOnceMisreadAreReadRightlyOrNamed) {
  const std::vector<Row> rows = table("faults/expected.tsv");
  EXPECT_GE(rows.size(), 25U);
  for (Row row : rows) {
    SCOPED_TRACE(row["file"]);
    std::vector<std::string> words = test::words_of(row["command"] + " --format json");
    std::ranges::replace(words, std::string("{}"), TANDEM_TEST_DATA "/faults/" + row["file"]);
    expect_outcome(row, test::tandem_with("", words));
  }
}

TEST_F(PublicData, CasesThatTripOtherToolsComeOutRight) {
  using testing::ElementsAre;
  EXPECT_THAT(closure("cases/closure_diagonal.txt"), ElementsAre(4, 3, 7));
  EXPECT_THAT(closure("cases/snap_comments_sparse_ids.txt"), ElementsAre(4, 4, 12));
  EXPECT_THAT(closure("cases/edges_names_weights.txt"), ElementsAre(4, 3, 4));
  EXPECT_THAT(closure("cases/mm_one_percent.mtx"), ElementsAre(4, 4, 16));
  EXPECT_THAT(closure("cases/mm_duplicate_zero.mtx"), ElementsAre(3, 3, 9));
  EXPECT_THAT(closure("cases/graphml_extra_keys.graphml"), ElementsAre(3, 2, 3));
  EXPECT_THAT(closure("cases/dot_bare_braces.dot"), ElementsAre(5, 4, 7));
  EXPECT_THAT(counts_of(result("apsd", "cases/metis_isolated.graph")),
              ElementsAre(5, 2, 3, testing::_, testing::_));
  EXPECT_THROW(closure("cases/mm_truncated.mtx"), InputError);
  EXPECT_DOUBLE_EQ(
      std::get<double>(result("matmul", "cases/mm_symmetric_diagonal.mtx").back().value),
      std::sqrt(40 * 40 + 2 * 22 * 22 + 29 * 29 + 81 * 81));
}

}  // namespace
}  // namespace tandem::experiments
