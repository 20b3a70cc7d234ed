// The writers of table.hpp that set type: LaTeX and HTML.
#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using detail::html_text, detail::latex_text;
using Kind = Table::Kind;

/// A longer cell is folded.
constexpr std::size_t longest_cell = 60;
constexpr std::size_t rows_per_page = 36;

/// With a true minus sign in place of a hyphen.
std::string signed_number(const std::string& cell) {
  return cell.starts_with('-') ? "−" + cell.substr(1) : cell;
}

std::string latex_cell(const std::string& cell, Kind kind) {
  if (kind == Kind::formula) return detail::latex_formula(cell);
  if (kind != Kind::number) return latex_text(cell);
  const std::size_t e = cell.find('e');
  const auto exponent = e == std::string::npos ? std::nullopt : parse_integer(cell.substr(e + 1));
  if (!exponent) return latex_text(signed_number(cell));
  return fmt::format("{}${{}}\\times10^{{{}}}$", latex_text(signed_number(cell.substr(0, e))),
                     *exponent);
}

std::string latex_row(const std::vector<std::string>& cells) {
  return fmt::format("{} \\\\\n", fmt::join(cells, " & "));
}

std::string latex_head(const Table& table) {
  std::vector<std::string> titles;
  std::vector<std::string> units;
  bool has_units = false;
  for (const Table::Column& column : table.columns) {
    titles.push_back(latex_text(column.title));
    units.push_back(column.unit.empty() ? "" : fmt::format("({})", latex_text(column.unit)));
    has_units = has_units || !column.unit.empty();
  }
  return "\\toprule\n" + latex_row(titles) + (has_units ? latex_row(units) : "") + "\\midrule\n";
}

std::string html_cell(const std::string& cell, Kind kind) {
  if (kind == Kind::number) return "<td class=\"number\">" + html_text(signed_number(cell));
  if (kind == Kind::formula) return "<td>" + detail::html_formula(cell);
  return (display_width(cell) > longest_cell ? "<td class=\"long\">" : "<td>") + html_text(cell);
}

}  // namespace

std::string to_latex(const Table& table) {
  const Table shown = table.shown();
  const std::vector<std::size_t> widths = shown.widths();
  std::string layout;
  for (std::size_t k = 0; k < widths.size(); ++k) {
    const Kind kind = shown.columns[k].kind;
    layout += kind == Kind::number                                ? "r"
              : kind != Kind::formula && widths[k] > longest_cell ? "p{30em}"
                                                                  : "l";
  }
  const bool is_long = shown.rows.size() > rows_per_page;
  const char* const environment = is_long ? "longtable" : "tabular";
  std::string text =
      fmt::format("% Needs \\usepackage{{booktabs{}}}.\n", is_long ? ",longtable" : "");
  if (!shown.caption.empty()) text += "% \\caption{" + latex_text(shown.caption) + "}\n";
  text += fmt::format("\\begin{{{}}}{{@{{}}{}@{{}}}}\n{}{}", environment, layout, latex_head(shown),
                      is_long ? "\\endhead\n" : "");
  for (std::vector<std::string> row : shown.rows) {
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = latex_cell(row[k], shown.columns[k].kind);
    text += row.empty() ? "\\addlinespace\n" : latex_row(row);
  }
  return text + fmt::format("\\bottomrule\n\\end{{{}}}\n", environment);
}

std::string to_html(const Table& table) {
  const Table shown = table.shown();
  std::string html = "<table>\n<thead><tr>";
  for (const Table::Column& column : shown.columns) {
    html += fmt::format(
        "<th scope=\"col\"{}>{}{}</th>", column.kind == Kind::number ? " class=\"number\"" : "",
        html_text(column.title),
        column.unit.empty() ? "" : "<br><small>(" + html_text(column.unit) + ")</small>");
  }
  html += "</tr></thead>\n<tbody>\n";
  for (const std::vector<std::string>& row : shown.rows) {
    html += row.empty() ? "</tbody><tbody>" : "<tr>";
    for (std::size_t k = 0; k < row.size(); ++k)
      html += html_cell(row[k], shown.columns[k].kind) + "</td>";
    html += row.empty() ? "\n" : "</tr>\n";
  }
  return html + "</tbody>\n</table>\n";
}

}  // namespace tandem::experiments
