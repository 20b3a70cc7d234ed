#include <tandem/experiments/print/page_layout.hpp>
#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>

#include "fixtures/outcomes.hpp"

namespace tandem::experiments {
namespace {

Table small_table() {
  return {{{"who", Table::Kind::group}, {"unused"}, {"time", Table::Kind::number, "steps"}},
          {{"a_b", "", "1,024"}, {"a_b", "", "-0.50"}, {}, {"c", "", "2.50e-07"}},
          "50% off"};
}

TEST(Tables, CsvHasPlainNumbersAndEveryCell) {
  EXPECT_EQ(to_csv(small_table()), "who,unused,time (steps)\na_b,,1024\na_b,,-0.50\nc,,2.50e-07\n");
}

TEST(Tables, MarkdownAlignsNumbersToTheRight) {
  EXPECT_EQ(to_markdown(small_table()), R"(| who  | time (steps) |
| ---- | -----------: |
| a\_b |        1,024 |
|      |        -0.50 |
| c    |     2.50e-07 |

50% off
)");
}

TEST(Tables, LatexUsesBooktabsAndSetsSignsAndExponents) {
  EXPECT_EQ(to_latex(small_table()), R"(% Needs \usepackage{booktabs}.
% \caption{50\% off}
\begin{tabular}{@{}lr@{}}
\toprule
who & time \\
 & (steps) \\
\midrule
a\_b & 1,024 \\
 & $-$0.50 \\
\addlinespace
c & 2.50${}\times10^{-7}$ \\
\bottomrule
\end{tabular}
)");
}

TEST(Tables, OneThatIsTooWideIsCutIntoPartsAndLosesNoCell) {
  Table wide{{{"who"}, {"m", Table::Kind::number}}, {{"a", "16"}, {"b", "16"}}};
  for (int k = 0; k < 12; ++k) {
    wide.columns.push_back({"c" + std::to_string(k), Table::Kind::number});
    for (int r = 0; r < 2; ++r) wide.rows[r].push_back(with_commas(1'000'000'000 + 10 * k + r));
  }
  const detail::PageLayout page = detail::layout_of(wide);
  EXPECT_EQ(page.note, "In every row: m = 16.");
  EXPECT_EQ(page.parts.size(), 3U);  // Five numbers of ten digits fit beside the first column.
  std::vector<std::string> second_row{"b", "16"};
  for (const auto& part : page.parts) {
    EXPECT_EQ(part.table.rows[1].front(), "b");
    second_row.insert(second_row.end(), part.table.rows[1].begin() + 1, part.table.rows[1].end());
  }
  EXPECT_EQ(second_row, wide.rows[1]);
}

TEST(Tables, TextThatFollowsFromTheFirstColumnBecomesANoteIfTheRestThenFits) {
  Table wide{{{"who"}, {"source"}}, {{"a", "segments"}, {"a", "segments"}, {"b", "ranks"}}};
  for (int k = 0; k < 5; ++k) {
    wide.columns.push_back({"c" + std::to_string(k), Table::Kind::number});
    for (int r = 0; r < 3; ++r) wide.rows[r].push_back(with_commas(10'000'000'000 + r));
  }
  const detail::PageLayout page = detail::layout_of(wide);
  EXPECT_EQ(page.note, "source: ranks for b; segments for a.");
  ASSERT_EQ(page.parts.size(), 1U);
  EXPECT_EQ(page.parts[0].table.columns.size(), 6U);
}

TEST(Tables, FormulasAreSetAsMathematics) {
  EXPECT_EQ(detail::latex_formula("O((d/√m)^log₂3·ℓ·log_m N²) for 5%"),
            R"($O((d/\sqrt{m})^{\log _2 3}\cdot \ell \cdot \log _{m} N{}^2)$ for 5\%)");
  EXPECT_EQ(detail::latex_formula("O($\\x)"), R"($O(\mbox{\$}\mbox{\textbackslash{}}x)$)");
  EXPECT_EQ(detail::html_formula("m^1.5<log_m n"), "m<sup>1.5</sup>&lt;log<sub>m</sub> n");
}

TEST(Tables, ASpreadsheetTakesNoTextForAFormulaANumberOrADate) {
  for (const std::string text : {"=1", "+a", "-a", "@a", " =a", "007", "1e5", "1-2"})
    EXPECT_EQ(detail::csv_text(text), "'" + text);
  EXPECT_EQ(detail::csv_text("a;=1"), "\"a;=1\"");
  EXPECT_EQ(detail::csv_text("\t=1\n"), "\\x09=1\\x0a");
  EXPECT_EQ(detail::csv_text("494_bus.mtx"), "494_bus.mtx");
}

TEST(Tables, DecimalsRoundAndNeverHideANumberAsZero) {
  EXPECT_EQ(with_decimals(1999.996, 2), "2,000.00");
  EXPECT_EQ(with_decimals(-0.05, 3), "-0.050");
  EXPECT_EQ(with_decimals(0.0004, 2), "4.00e-04");
  EXPECT_EQ(with_decimals(1e30, 0), "1.00e+30");
}

TEST(Tables, RunAndCurveWriteEveryFormat) {
  const auto printed = [](const std::string& command) { return test::tandem_with(command).out; };
  EXPECT_THAT(printed("run matmul --size 64 --format csv"),
              testing::HasSubstr("\nmatmul,,64,256,100,TCU,,16,17984,12288,,,,,30272,steps,\n"));
  EXPECT_THAT(printed("run matmul --size 64 --format markdown"),
              testing::ContainsRegex(R"(\| TCU +\| +16 \| +17,984 \|)"));
  EXPECT_THAT(printed("run matmul --size 64 --format latex"),
              testing::HasSubstr("\nTCU & 16 & 17,984 & 12,288 &"));
  EXPECT_THAT(printed("curve matmul --size 64 --memory 99999 --format csv"),
              testing::HasSubstr(",99999,12288,12288,"));
  test::expect_refusal(test::tandem_with("list --format csv"), "text, json or dot");
}

}  // namespace
}  // namespace tandem::experiments
