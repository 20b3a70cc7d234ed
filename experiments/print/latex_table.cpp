// A table in LaTeX, with no package but booktabs, and longtable if it is long.
#include <tandem/experiments/print/page_layout.hpp>
#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <cmath>

namespace tandem::experiments {
namespace {

using detail::latex_text, detail::PageLayout, detail::with_minus_sign;

std::string latex_number(const std::string& cell) {
  const std::size_t e = cell.find('e');
  const auto exponent = e == std::string::npos ? std::nullopt : parse_integer(cell.substr(e + 1));
  if (!exponent) return latex_text(with_minus_sign(cell));
  return fmt::format("{}${{}}\\times10^{{{}}}$", latex_text(with_minus_sign(cell.substr(0, e))),
                     *exponent);
}

/// Text or a formula, folded if it is wider than `width`. The box lines up at its top or its
/// bottom, as `anchor` is t or b.
std::string latex_within(double width, const std::string& text,
                         Table::Kind kind = Table::Kind::text, char anchor = 't',
                         std::string_view alignment = "raggedright") {
  std::string body = kind == Table::Kind::formula ? detail::latex_formula(text) : latex_text(text);
  if (detail::printed_width(text, kind) <= width) return body;
  if (kind != Table::Kind::formula) {
    body.clear();
    for (const std::string& piece : detail::unbreakable_pieces(text, width))
      body += (body.empty() || body.ends_with(' ') ? "" : "\\allowbreak{}") + latex_text(piece);
  }
  return fmt::format("\\parbox[{}]{{{:.2f}em}}{{\\{}\\strut {}\\strut}}", anchor,
                     std::ceil(width * 50) / 100, alignment, body);
}

std::string latex_row(const std::vector<std::string>& cells) {
  return fmt::format("{} \\\\\n", fmt::join(cells, " & "));
}

/// Neighbours that differ only in their units share their title.
std::string latex_head(const PageLayout::Part& part) {
  const std::vector<Table::Column>& columns = part.table.columns;
  std::vector<std::string> titles;
  std::vector<std::string> units;
  std::string rules;
  bool has_units = false;
  for (std::size_t k = 0; k < columns.size();) {
    const std::size_t first = k;
    const char* const alignment =
        columns[k].kind == Table::Kind::number ? "raggedleft" : "raggedright";
    double width = 0;
    for (; k == first || (k < columns.size() && columns[k].title == columns[first].title &&
                          !columns[k].unit.empty());
         ++k) {
      const std::string& unit = columns[k].unit;
      width += part.widths[k];
      units.push_back(unit.empty() ? ""
                                   : latex_within(part.widths[k], "(" + unit + ")",
                                                  Table::Kind::text, 't', alignment));
      has_units = has_units || !unit.empty();
    }
    titles.push_back(latex_within(width, columns[first].title, Table::Kind::text, 'b',
                                  k > first + 1 ? "centering" : alignment));
    if (k == first + 1) continue;
    titles.back() = fmt::format("\\multicolumn{{{}}}{{c{}}}{{{}}}", k - first,
                                k == columns.size() ? "@{}" : "", titles.back());
    rules +=
        fmt::format("\\cmidrule(l{}){{{}-{}}}\n", k == columns.size() ? "" : "r", first + 1, k);
  }
  return "\\toprule\n" + latex_row(titles) + rules + (has_units ? latex_row(units) : "") +
         "\\midrule\n";
}

std::string latex_part(const PageLayout::Part& part, bool is_long) {
  const std::vector<Table::Column>& columns = part.table.columns;
  std::string layout;
  for (const Table::Column& column : columns)
    layout += column.kind == Table::Kind::number ? 'r' : 'l';
  const char* const environment = is_long ? "longtable" : "tabular";
  std::string text = fmt::format("\\begin{{{}}}{{@{{}}{}@{{}}}}\n{}{}", environment, layout,
                                 latex_head(part), is_long ? "\\endhead\n" : "");
  for (std::vector<std::string> row : part.table.rows) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      row[k] = columns[k].kind == Table::Kind::number
                   ? latex_number(row[k])
                   : latex_within(part.widths[k], row[k], columns[k].kind);
    }
    text += row.empty() ? "\\addlinespace\n" : latex_row(row);
  }
  // Even without a caption, a longtable takes a number.
  return text + fmt::format("\\bottomrule\n\\end{{{}}}{}", environment,
                            is_long ? "\\addtocounter{table}{-1}" : "");
}

}  // namespace

std::string to_latex(const Table& table) {
  const PageLayout page = detail::layout_of(table);
  std::string text =
      fmt::format("% Needs \\usepackage{{booktabs{}}}.\n", page.is_long ? ",longtable" : "");
  if (page.is_long) text += "% It takes several pages, so it cannot stand in a float.\n";
  if (!table.caption.empty()) text += "% \\caption{" + latex_text(table.caption) + "}\n";
  std::vector<std::string> blocks;
  for (const PageLayout::Part& part : page.parts) blocks.push_back(latex_part(part, page.is_long));
  if (!page.is_small) return text + blocks.front() + '\n';

  if (!page.note.empty())
    blocks.push_back((page.is_long ? "\\noindent " : "") +
                     latex_within(detail::small_page_width, page.note));
  text += fmt::format("{{\\footnotesize\\setlength{{\\tabcolsep}}{{{:.2f}em}}%\n",
                      std::floor(page.gap * 25 + 0.01) / 100);
  if (page.is_long) return text + joined(blocks, "\n") + "\\par}\n";
  if (blocks.size() == 1) return text + "\\noindent" + blocks.front() + "}%\n";
  // As one box, it can stand wherever a tabular can.
  return fmt::format("{}\\noindent\\begin{{tabular}}{{@{{}}l@{{}}}}\n{}\n\\end{{tabular}}}}%\n",
                     text, fmt::join(blocks, "\\\\\\addlinespace\n"));
}

}  // namespace tandem::experiments
