#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tandem::experiments {
namespace {

using Cells = std::vector<std::string>;

std::string padded_line(const Table& table, const std::vector<std::size_t>& widths,
                        const Cells& row, std::string_view gap) {
  std::string line;
  for (std::size_t k = 0; k < row.size(); ++k) {
    const std::string padding(widths[k] - display_width(row[k]), ' ');
    line += k > 0 ? gap : "";
    line += table.columns[k].kind == Table::Kind::number ? padding + row[k] : row[k] + padding;
  }
  return line;
}

Cells headings_of(const Table& table) {
  Cells headings;
  for (const Table::Column& column : table.columns) headings.push_back(column.heading());
  return headings;
}

void blank_repeats(Table& table) {
  Cells above;
  for (Cells& row : table.rows) {
    const Cells whole = row;
    for (std::size_t k = 0; k < std::min(row.size(), above.size()); ++k) {
      if (table.columns[k].kind != Table::Kind::group || row[k] != above[k]) break;
      row[k].clear();
    }
    above = whole;
  }
}

std::string folded_after(std::string line, std::size_t indent, std::string_view text) {
  constexpr std::size_t page = 100;
  const std::string safe = printable(text);
  std::vector<std::string_view> words;
  split_words(safe, words);

  std::string lines;
  for (const std::string_view word : words) {
    if (display_width(line) > indent && display_width(line) + display_width(word) > page) {
      line.back() = '\n';
      lines += line;
      line.assign(indent, ' ');
    }
    line.append(word).push_back(' ');
  }
  return lines + line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
}

}  // namespace

void Table::part() {
  if (!rows.empty() && !rows.back().empty()) rows.emplace_back();
}

Table Table::shown() const {
  Table table{{}, std::vector<Cells>(rows.size()), printable(caption)};
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const auto filled = [k](const Cells& row) { return !row.empty() && !row.at(k).empty(); };
    if (std::none_of(rows.begin(), rows.end(), filled)) continue;
    table.columns.push_back(
        {printable(columns[k].title), columns[k].kind, printable(columns[k].unit)});
    for (std::size_t r = 0; r < rows.size(); ++r) {
      if (!rows[r].empty()) table.rows[r].push_back(printable(rows[r].at(k)));
    }
  }
  if (!table.rows.empty() && table.rows.back().empty()) table.rows.pop_back();
  blank_repeats(table);
  return table;
}

std::vector<std::size_t> Table::widths() const {
  std::vector<std::size_t> widest;
  widest.reserve(columns.size());
  for (const Column& column : columns) widest.push_back(display_width(column.heading()));
  for (const Cells& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k)
      widest.at(k) = std::max(widest.at(k), display_width(row[k]));
  }
  return widest;
}

std::string to_text(const Table& table) {
  Table shown = table.shown();
  Cells units;
  for (Table::Column& column : shown.columns)
    units.push_back(column.unit.empty() ? "" : fmt::format("({})", std::exchange(column.unit, "")));
  std::vector<std::size_t> widths = shown.widths();
  for (std::size_t k = 0; k < widths.size(); ++k)
    widths[k] = std::max(widths[k], display_width(units[k]));
  const auto line_of = [&](const Cells& row) {
    const std::string line = padded_line(shown, widths, row, "  ");
    return line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  };
  Cells rules;
  for (const std::size_t width : widths) rules.emplace_back(width, '-');
  std::string text = line_of(headings_of(shown));
  if (const std::string line = line_of(units); line.size() > 1) text += line;
  text += line_of(rules);
  for (const Cells& row : shown.rows) text += line_of(row);
  return text;
}

std::string to_markdown(const Table& table) {
  Table shown = table.shown();
  std::erase(shown.rows, Cells{});
  for (Table::Column& column : shown.columns) {
    column.title = detail::markdown_text(column.title);
    column.unit = detail::markdown_text(column.unit);
  }
  for (Cells& row : shown.rows) {
    for (std::string& cell : row) cell = detail::markdown_text(cell);
  }
  std::vector<std::size_t> widths = shown.widths();
  Cells rules;
  for (std::size_t k = 0; k < widths.size(); ++k) {
    widths[k] = std::max<std::size_t>(widths[k], 3);
    rules.emplace_back(widths[k], '-');
    if (shown.columns[k].kind == Table::Kind::number) rules.back().back() = ':';
  }
  const auto line_of = [&](const Cells& row) {
    return fmt::format("| {} |\n", padded_line(shown, widths, row, " | "));
  };
  std::string text = line_of(headings_of(shown)) + line_of(rules);
  for (const Cells& row : shown.rows) text += line_of(row);
  return shown.caption.empty() ? text : text + '\n' + detail::markdown_text(shown.caption) + '\n';
}

std::string to_csv(const Table& table) {
  const auto line_of = [&](const Cells& row, bool is_head) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) {
      std::string digits = row[k];
      std::erase(digits, ',');
      const bool is_number =
          !is_head && table.columns.at(k).kind == Table::Kind::number && parse_real(digits);
      if (k > 0) line += ',';
      line += is_number ? digits : detail::csv_text(row[k]);
    }
    return row.empty() ? line : line + '\n';
  };
  std::string text = line_of(headings_of(table), true);
  for (const Cells& row : table.rows) text += line_of(row, false);
  return text;
}

std::string detail::folded(std::string_view text) { return folded_after("", 0, text); }

std::string detail::labelled(std::string_view label, std::string_view text) {
  constexpr std::size_t indent = 15;
  std::string start(label);
  start.append(indent - std::min(display_width(label), indent - 1), ' ');
  return folded_after(start, indent, text);
}

}  // namespace tandem::experiments
