// The figures that the pages work out by hand are those that the program counts.
#include <tandem/experiments/text/strings.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

namespace tandem::experiments {
namespace {

std::string page_text(const std::string& page) {
  return test::contents_of(TANDEM_SOURCE_DIR "/" + page);
}

/// The page shows `command`, and says each of `passages`, where {/a/b} stands for that count of the
/// command's record with `more` options.
void expect_figures(const std::string& page, const std::string& command,
                    const std::vector<std::string>& passages, const std::string& more = "") {
  std::string text = page_text(page);
  std::replace(text.begin(), text.end(), '\n', ' ');
  EXPECT_NE(text.find("tandem " + command), std::string::npos) << page << " lacks " << command;
  const nlohmann::json record = test::json_of(command + " " + more);
  for (std::string passage : passages) {
    for (std::size_t open = 0; (open = passage.find("{/")) != std::string::npos;) {
      const std::size_t length = passage.find('}', open) - open + 1;
      const nlohmann::json::json_pointer key(passage.substr(open + 1, length - 2));
      passage.replace(open, length, with_commas(record.at(key)));
    }
    EXPECT_NE(text.find(passage), std::string::npos) << page << " lacks: " << passage;
  }
}

TEST(PagesFigures, TheCostModelsWorkedExample) {
  expect_figures(
      "docs/reference/cost-rules.md", "run matmul --size 64 --m 256 --latency 100",
      {"| TCU | {/tcu/calls} calls", "{/tcu/unit_time} + {/tcu/cpu_time} = {/tcu/time} steps",
       "| Weak TCU | {/weak/calls} calls",
       "{/weak/unit_time} + {/weak/cpu_time} = {/weak/time} steps",
       "{/em/reads} + {/em/writes} = {/em/ios} I/Os", "| {/transfer/lower_bound} I/Os"});
}

TEST(PagesFigures, TheTheoremByHand) {
  const std::string page = "docs/theory/transfer-theorem.md";
  const std::string command = "run matmul --size 4 --m 4 --latency 0";
  expect_figures(
      page, command,
      {"| In all | {/weak/calls} | **{/weak/time}** | **{/em/reads}** | **{/em/writes}**",
       "F = {/transfer/lower_bound}.", "{/transfer/lower_bound} ≤ {/em/ios} ≤ 4 × {/weak/time},",
       "under {/transfer/implied_weak_time} steps"});
  expect_figures(page, command, {"the reads fall to {/em/reads}."}, "--policy lru");
  expect_figures(page, command, {"the I/Os are {/em/ios}."}, "--policy lru --memory 48");
}

TEST(PagesFigures, TheCarriedBound) {
  expect_figures("docs/theory/reductions.md", "run boolmul --size 4096 --m 16 --count-only",
                 {"F = {/transfer/lower_bound} and R = 13·4096² = {/reductions/0/own/em/ios},",
                  "needs {/reductions/0/carried/lower_bound} I/Os"});
}

TEST(PagesFigures, TheSchemesProductsAndAdditions) {
  for (const std::string scheme : {"classical", "strassen", "winograd", "laderman"}) {
    const std::string start = "| `" + scheme + (scheme == "strassen" ? "` (default)" : "`");
    const char* const base = scheme == "laderman" ? " | 3×3" : " | 2×2";
    expect_figures("docs/theory/algorithms.md", "run strassen --size 128",
                   {start + base + " | {/settings/products} | {/settings/additions} |"},
                   "--count-only --scheme " + scheme);
  }
}

TEST(PagesFigures, ThePresetsSides) {
  const std::string page = page_text("docs/reference/cost-rules.md");
  for (const tcu::Preset& preset : tcu::presets) {
    const std::size_t row = page.find("`" + std::string(preset.name) + "`");
    ASSERT_NE(row, std::string::npos) << preset.name;
    EXPECT_EQ(std::stol(page.substr(page.find('|', row) + 1)), tcu::side_of(preset.parameters().m));
  }
}

// No test reads a clock, but the two pages must not drift apart.
TEST(PagesFigures, TheReadmesSpeedsAreThoseOfThePerformancePage) {
  const std::string page = page_text("docs/reference/performance.md");
  std::istringstream lines(page_text("README.md"));
  int ratios = 0;
  for (std::string line; std::getline(lines, line);) {
    if (!line.ends_with("× |")) continue;
    const std::size_t end = line.rfind("×");
    const std::size_t start = line.rfind(' ', end);
    EXPECT_NE(page.find(line.substr(start, end - start) + " |"), std::string::npos) << line;
    ++ratios;
  }
  EXPECT_GT(ratios, 0);
}

}  // namespace
}  // namespace tandem::experiments
