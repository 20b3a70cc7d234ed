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
      if (line.find(" --out ") != std::string::npos || line.starts_with("tandem report"))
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

TEST_F(Documentation, TheManualShowsWhatTheDemoPrints) {
  for (const auto& [name, page] :
       {std::pair{"compare", "/README.md"}, {"run", "/docs/reference/command-line.md"}}) {
    const std::string command = name + std::string(" closure data/europe.txt --m 16");
    EXPECT_THAT(test::contents_of(TANDEM_SOURCE_DIR "/scripts/demo"), testing::HasSubstr(command));
    EXPECT_THAT(test::contents_of(TANDEM_SOURCE_DIR + std::string(page)),
                testing::HasSubstr(command + "\n" + test::tandem_with(command).out + "```"));
  }
}

TEST_F(Documentation, TheTutorialsCodeIsTheExamples) {
  for (const auto& [source, name, most_lines] :
       {std::tuple{"new-reduction/four_cycles.cpp", "guide/reduction.md", 80},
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

TEST_F(Documentation, TheHelpsExamplesRun) {
  EXPECT_GE(run_examples(test::tandem_with("--help").out, "  tandem "), 4);
}

TEST_F(Documentation, ThePagesCommandsRun) {
  for (const std::string page :
       {"README.md", "docs/reference/external-memory.md", "docs/theory/transfer-theorem.md"}) {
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
