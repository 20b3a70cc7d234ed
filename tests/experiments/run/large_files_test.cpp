// Runs on disk whose inputs are larger than --max-memory.
#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"
#include "fixtures/reading.hpp"
#include "fixtures/variants.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <csignal>

namespace tandem::experiments {
namespace {

using nlohmann::json;
using tcu::Index;
using test::contents_of;
using testing::ElementsAre;
using testing::HasSubstr;

/// Each matrix takes 200 KB, and the process may have 160 KB.
class LargeFiles : public testing::Test {
 protected:
  static constexpr Index side = 160;

  /// Whole numbers, so that products are exact. The diagonal dominates.
  static double entry(Index i, Index j) {
    return i == j ? 2000 : static_cast<double>((i * 7 + j * j * 3 + i * j) % 11 - 5);
  }

  static std::string npy(bool by_columns) {
    std::string bytes = test::npy_header("<f8", fmt::format("{0}, {0}", side), by_columns);
    for (Index k = 0; k < side * side; ++k) {
      const double word = by_columns ? entry(k % side, k / side) : entry(k / side, k % side);
      bytes.append(reinterpret_cast<const char*>(&word), sizeof(word));
    }
    return bytes;
  }

  static std::string matrix_market(const std::string& symmetry) {
    std::string text =
        fmt::format("%%MatrixMarket matrix array real {0}\n{1} {1}\n", symmetry, side);
    const Index below = symmetry == "skew-symmetric" ? 1 : 0;
    for (Index j = 0; j < side; ++j) {
      for (Index i = symmetry == "general" ? 0 : j + below; i < side; ++i)
        text += fmt::format("{:.1f}\n", entry(i, j));
    }
    return text;
  }

  [[nodiscard]] std::string on_disk(const std::string& job) const {
    return fmt::format("run {} --m 1600 --machines em --max-memory 160K --disk {}", job,
                       folder.path(""));
  }

  test::Folder folder;
};

TEST_F(LargeFiles, GiveTheAnswerAndTheCountsThatTheyGiveInRam) {
  const std::string b = folder.file("b.npy", npy(false));
  for (const std::string& bytes : {npy(false), npy(true), matrix_market("general"),
                                   matrix_market("symmetric"), matrix_market("skew-symmetric")}) {
    const std::string job = fmt::format("matmul-twin {} {} --block 8", folder.file("a", bytes), b);
    const json held = test::json_of("run " + job + " --m 1600 --machines em",
                                    {"--output", folder.path("held.npy")});
    const json streamed = test::json_of(on_disk(job), {"--output", folder.path("streamed.npy")});
    EXPECT_EQ(streamed["verified"], true);
    EXPECT_EQ(streamed["input"], held["input"]);
    EXPECT_EQ(streamed["warnings"], held["warnings"]);
    EXPECT_EQ(streamed["em"]["ios"], held["em"]["ios"]);
    EXPECT_TRUE(contents_of(folder.path("streamed.npy")) == contents_of(folder.path("held.npy")));
    EXPECT_EQ(test::tandem_with("run " + job + " --max-memory 160K").status, 2);
  }
}

TEST_F(LargeFiles, ASystemIsSolved) {
  const std::string x = folder.path("x.npy");
  const json record = test::json_of(
      on_disk("gauss-twin " + folder.file("a.mtx", matrix_market("general"))), {"--output", x});
  EXPECT_EQ(record["verified"], true);
  EXPECT_THAT(contents_of(x), HasSubstr("'shape': (160,)"));
  for (const auto& row : test::matrix_in(contents_of(x))) {
    for (const tcu::Complex word : row) EXPECT_NEAR(word.real(), 1, 1e-12);  // As b = A·1.
  }
}

TEST_F(LargeFiles, TheVerifierFindsAWrongEntryInAnyPanel) {
  for (const tcu::Shape wrong : {tcu::Shape{0, 0}, {77, 159}, {159, 40}}) {
    Catalogue catalogue;
    catalogue.add(test::matmul_variant("matmul", [&](const Request&, test::ProductPlan& plan) {
      plan.solve = {[&, product = plan.solve](tcu::Machine& machine, auto a, auto b, auto c) {
        product(machine, a, b, c);
        const auto word = c.at(wrong.rows, wrong.cols);
        machine.map([](auto x) { return x + decltype(x){1}; }, word, word);
      }};
    }));
    const auto outcome = test::tandem_with(on_disk("matmul --size 160"),
                                           {"--output", folder.path("c.npy")}, catalogue);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr(fmt::format("({}, {})", wrong.rows + 1, wrong.cols + 1)));
    EXPECT_THAT(folder.names(), testing::IsEmpty());
  }
}

TEST_F(LargeFiles, AWarningCountsTheEntriesOfAllPanels) {
  // With a row (1, −1) in A and ones in B, one row of the product cancels.
  std::string a;
  for (Index i = 0; i < side; ++i) a += i == 100 ? "1 -1\n" : "1 1\n";
  std::string b = fmt::format("%%MatrixMarket matrix array real general\n2 {}\n", side);
  for (Index k = 0; k < 2 * side; ++k) b += "1\n";
  const json record = test::json_of(on_disk("matmul"), {folder.file("a", a), folder.file("b", b)});
  EXPECT_THAT(record["warnings"].dump(), HasSubstr("160 of 25600 entries cancel"));
}

TEST_F(LargeFiles, AGraphIsVerifiedBySearches) {
  // A path 0 → 1 → … → 279, in which 0, 1 and 2 also form a cycle.
  std::string edges = "2 0\n";
  for (int u = 0; u < 279; ++u) edges += fmt::format("{} {}\n", u, u + 1);
  const std::string graph = folder.file("g.txt", edges);
  const json closure = test::json_of(on_disk("closure-twin " + graph));
  EXPECT_EQ(closure["verified"], true);
  EXPECT_EQ(closure["result"]["reachable_pairs"], 280 * 279 / 2 + 6);
  EXPECT_EQ(test::json_of(on_disk("triangles " + graph))["result"]["triangles"], 1);
}

TEST_F(LargeFiles, ATableIsRefusedWithTheFormatsThatWouldDo) {
  const std::string a = folder.file("a.csv", std::string(100'000, '1'));
  test::expect_refusal(test::tandem_with(on_disk("gauss " + a)), "Matrix Market array");
}

TEST_F(LargeFiles, OneThatIsCutOffLeavesTheOldAnswer) {
  const std::string answer = folder.file("c.npy", "old");
  for (const std::string& bytes : {npy(false), npy(true), matrix_market("general")}) {
    const std::string a = folder.file("a", bytes.substr(0, bytes.size() / 2));
    test::expect_refusal(test::tandem_with(on_disk("gauss " + a), {"--output", answer}), a);
    EXPECT_EQ(contents_of(answer), "old");
    EXPECT_THAT(folder.names(), ElementsAre("a", "c.npy"));
  }
}

TEST_F(LargeFiles, AFullDiskLeavesTheOldAnswer) {
  const std::string answer = folder.file("c.npy", "old");
  const std::string a = folder.file("a", npy(false));
  const auto run_with_room_for = [&](rlim_t bytes) {
    const rlimit limit{bytes, bytes};
    if (std::signal(SIGXFSZ, SIG_IGN) == SIG_ERR || setrlimit(RLIMIT_FSIZE, &limit) != 0) return;
    const auto outcome = test::tandem_with(on_disk("matmul"), {a, a, "--output", answer});
    std::cerr << outcome.err;
    std::_Exit(outcome.status);
  };
  // It is full while the input is read, and while the machine's arrays are made.
  for (const rlim_t bytes : {100'000, 500'000})
    EXPECT_EXIT(run_with_room_for(bytes), testing::ExitedWithCode(3), "File too large; .* --disk");
  EXPECT_EQ(contents_of(answer), "old");
  EXPECT_THAT(folder.names(), ElementsAre("a", "c.npy"));
}

}  // namespace
}  // namespace tandem::experiments
