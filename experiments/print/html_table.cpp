#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using detail::html_text;

std::string html_cell(const std::string& cell, Table::Kind kind) {
  constexpr std::size_t longest_unfolded = 60;
  if (kind == Table::Kind::number)
    return "<td class=\"number\">" + html_text(detail::with_minus_sign(cell));
  if (kind == Table::Kind::formula) return "<td>" + detail::html_formula(cell);
  return (display_width(cell) > longest_unfolded ? "<td class=\"long\">" : "<td>") +
         html_text(cell);
}

}  // namespace

std::string to_html(const Table& table) {
  const Table shown = table.shown();
  std::string html = "<table>\n<thead><tr>";
  for (const Table::Column& column : shown.columns) {
    html += fmt::format(
        "<th scope=\"col\"{}>{}{}</th>",
        column.kind == Table::Kind::number ? " class=\"number\"" : "", html_text(column.title),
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
