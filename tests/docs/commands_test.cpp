// Runs the commands that the README, the help and the pages show.
#include "fixtures/folder.hpp"
#include "fixtures/program.hpp"

#include <gmock/gmock.h>

namespace tandem::experiments {
namespace {

namespace fs = std::filesystem;

/// Works in an empty folder that has the project's data/.
class Documentation : public testing::Test {
 protected:
  void SetUp() override {
    fs::current_path(folder_.path(""));
    fs::create_directory_symlink(TANDEM_SOURCE_DIR "/data", "data");
  }
  void TearDown() override { fs::current_path(before_); }

  /// Runs each line that starts with `prefix`, and gives their number.
  static int run_examples(const std::string& text, const std::string& prefix) {
    int examples = 0;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
      if (!line.starts_with(prefix) || line.find_first_of("[|") != std::string::npos) continue;
      if (line.find(" --out ") != std::string::npos ||
          line.find("tandem report") != std::string::npos || line.ends_with("--host"))
        continue;  // These take long, and have tests of their own.
      std::erase(line, '"');
      const test::Outcome outcome =
          test::tandem_with(line.substr(prefix.size(), line.find('#') - prefix.size()));
      EXPECT_EQ(outcome.status, 0) << line << '\n' << outcome.err;
      ++examples;
    }
    return examples;
  }

 private:
  fs::path before_ = fs::current_path();
  test::Folder folder_;
};

TEST_F(Documentation, TheManualShowsWhatIsPrinted) {
  const std::string demo = "run closure data/europe.txt --m 16";
  EXPECT_THAT(test::contents_of(TANDEM_SOURCE_DIR "/scripts/demo"), testing::HasSubstr(demo));
  for (const auto& [command, page] : {std::pair<std::string, std::string>{demo, "/README.md"},
                                      {"run matmul --size 256", "/docs/guide/running.md"}}) {
    EXPECT_THAT(test::contents_of(TANDEM_SOURCE_DIR + page),
                testing::HasSubstr(command + "\n" + test::tandem_with(command).out + "```"));
  }
}

TEST_F(Documentation, StaysShort) {
  std::size_t words = 0;
  for (const char* const folder :
       {TANDEM_SOURCE_DIR "/docs/guide", TANDEM_SOURCE_DIR "/docs/reference"}) {
    for (const auto& page : fs::directory_iterator(folder))
      words += test::words_of(test::contents_of(page.path())).size();
  }
  EXPECT_LT(words, 24'000U);

  words = 0;
  std::ifstream readme(TANDEM_SOURCE_DIR "/README.md");
  for (std::string line; std::getline(readme, line);)
    words += line.starts_with('|') ? 0 : test::words_of(line).size();
  EXPECT_THAT(words, testing::AllOf(testing::Gt(0U), testing::Le(900U)));
}

TEST_F(Documentation, TheTutorialsCodeIsTheExamples) {
  for (const auto& [source, name, most_lines] :
       {std::tuple{"own_algorithm.cpp", "guide/extending.md", 40},
        {"new-reduction/four_cycles.cpp", "guide/reduction.md", 80},
        {"triangular_solve.cpp", "guide/recursion.md", 60}}) {
    const std::string example =
        test::contents_of(TANDEM_SOURCE_DIR "/examples/" + std::string(source));
    const std::string page = test::contents_of(TANDEM_SOURCE_DIR "/docs/" + std::string(name));
    std::string shown;
    for (std::size_t at = 0; (at = page.find("```cpp\n", at)) != std::string::npos;) {
      at += 7;
      shown += '\n' + page.substr(at, page.find("```", at) - at);
    }
    EXPECT_EQ(shown.substr(1), example.substr(example.find("#include")));
    EXPECT_LE(std::ranges::count(example, '\n'), most_lines);
  }
  EXPECT_LE(
      std::ranges::count(test::contents_of(TANDEM_SOURCE_DIR "/examples/random_policy.cpp"), '\n'),
      30);
}

TEST_F(Documentation, EachCommandsHelpHasItsOwnExamplesAndTheyRun) {
  int examples = 0;
  for (const std::string& command :
       test::words_of("run compare curve formula sweep report reproduce fit check list")) {
    const std::string help = test::tandem_with(command + " --help").out;
    EXPECT_THAT(help,
                testing::ContainsRegex("\nExamples:\n(  tandem " + command + "[^\n]*\n)+\n*$"));
    examples += run_examples(help, "  tandem ");
  }
  EXPECT_GE(examples, 15);
}

TEST_F(Documentation, ThePagesCommandsRun) {
  for (const std::string page :
       {"docs/guide/machines.md", "docs/guide/running.md", "docs/reference/external-memory.md",
        "docs/theory/transfer-theorem.md"}) {
    EXPECT_GE(run_examples(test::contents_of(TANDEM_SOURCE_DIR "/" + page), "tandem "), 1) << page;
  }
}

TEST_F(Documentation, EveryAlgorithmHasAnEntryWithACommandThatRuns) {
  const std::string page = test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/algorithms.md") +
                           test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/reductions.md") +
                           test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/natives.md") +
                           test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/twins.md") +
                           test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/contractions.md") +
                           test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/networks.md");
  const Catalogue catalogue = builtin_catalogue();
  for (const Algorithm& algorithm : catalogue.algorithms()) {
    EXPECT_NE(page.find("\ntandem run " + algorithm.name + " "), std::string::npos)
        << algorithm.name;
  }
  EXPECT_GE(run_examples(page, "tandem "), std::ssize(catalogue.algorithms()));
}

}  // namespace
}  // namespace tandem::experiments
