// The formulas of the manual are those that the program finds.
#include <tandem/experiments/formulas/notation.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

TEST(ThePagesFormulas, AreThoseThatAreFound) {
  const std::string page = test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/formulas.md");
  EXPECT_THAT(page, testing::HasSubstr("$ tandem formula closure\n" +
                                       test::tandem_with("formula closure").out + "```"));
  std::string table;
  for (const char* name : {"matmul", "matmul-twin", "strassen", "gauss", "closure", "closure-twin",
                           "dft", "polyeval", "inverse", "triangles"}) {
    const CostFormulas found = find_formulas(builtin_catalogue(), {{.algorithm = name}});
    table += fmt::format("| `{}` | {} |", name, condition_of(found));
    for (const std::optional<CostFormula>& cost : found.costs)
      table += fmt::format(" {} |", written(cost->exact.value(), Notation::text));
    table += '\n';
  }
  EXPECT_TRUE(page.find("--- |\n" + table + "\n") != std::string::npos)
      << "the page's table should be\n"
      << table;
  EXPECT_THAT(test::contents_of(TANDEM_SOURCE_DIR "/docs/guide/running.md"),
              testing::HasSubstr(written(
                  *find_formulas(builtin_catalogue(), {{.algorithm = "closure"}}).costs[2]->exact,
                  Notation::text)));
}

}  // namespace
}  // namespace tandem::experiments
