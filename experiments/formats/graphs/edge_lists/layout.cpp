#include <tandem/experiments/formats/graphs/edge_lists/header.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/layout.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/vertex_names.hpp>
#include <tandem/experiments/formats/titled/titles.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <span>
#include <tuple>

namespace tandem::experiments {
namespace {

/// A line near the top, split in its own way.
struct TopLine {
  TextFile::Position before;
  TextFile::Position after;
  std::string_view text;
  RowSplitter splitter;
  std::vector<std::string> fields;

  [[nodiscard]] bool is_numeric(std::size_t k) const {
    return k < fields.size() && numeric_id(fields[k]);
  }
};

std::vector<TopLine> top_lines(TextFile& file, std::size_t most) {
  std::vector<TopLine> lines;
  for (TextFile::Position before = file.position(); lines.size() < most; before = file.position()) {
    const auto text = next_edge_row(file);
    if (!text) break;
    const RowSplitter splitter(*text);
    // In a title, a quote is no fault. In an edge, it is found again.
    lines.push_back(
        {before, file.position(), *text, splitter, cells_if_any(*text, splitter, file)});
  }
  return lines;
}

/// What `--columns` says.
struct ChosenColumns {
  explicit ChosenColumns(const TextFile& file) {
    if (!file.reading().columns) return;
    names = split_list(*file.reading().columns);
    if (names.size() != 2 || names[0] == names[1] || names[0].empty() || names[1].empty() ||
        std::ranges::any_of(
            names, [](std::string_view name) { return parse_integer(name).value_or(1) < 1; })) {
      refuse(
          "--columns cannot be {}; give two names, or two numbers from 1 on, as in from,to or 2,3",
          in_quotes(*file.reading().columns));
    }
  }

  [[nodiscard]] std::optional<Ends> in(const Titles& row) const {
    const auto column = [&](std::string_view name) {
      const auto number = parse_integer(name);
      return number ? std::optional(static_cast<std::size_t>(*number - 1))
                    : column_titled(row, name);
    };
    if (names.empty() || !column(names[0]) || !column(names[1])) return std::nullopt;
    return Ends(*column(names[0]), *column(names[1]));
  }
  [[nodiscard]] bool by_name() const { return !names.empty() && !in({}); }

  std::vector<std::string_view> names;
};

void set_ends(Ends ends, EdgeListLayout& layout) {
  std::tie(layout.from, layout.to) = ends;
  layout.ends_are_sure = true;
}

/// Whether all rows have one field more than the first line.
bool is_one_short(std::span<const TopLine> lines) {
  return lines.size() > 1 && lines[0].fields.size() > 1 && !lines[0].fields[0].empty() &&
         std::ranges::all_of(lines.subspan(1), [&](const TopLine& row) {
           return row.fields.size() == lines[0].fields.size() + 1;
         });
}

/// As an index does, even one that has been filtered.
bool first_column_rises(std::span<const TopLine> rows) {
  std::int64_t before = -1;
  return std::ranges::all_of(rows, [&](const TopLine& row) {
    const std::int64_t number = parse_integer(row.fields[0]).value_or(-1);
    return std::exchange(before, number) < number;
  });
}

/// The fields of the first line, with an empty one in front if it is a header that has left out the
/// corner over its row names, as R and pandas do.
Titles titles_of(std::span<const TopLine> lines, bool is_named) {
  Titles titles = lines.front().fields;
  if (!is_one_short(lines)) return titles;
  const auto rows = lines.subspan(1);
  const auto starts_quoted = [](const TopLine& line) {
    return trimmed(line.text).starts_with('"');
  };
  const auto has_a_title = [&](const TopLine& row) {
    return std::ranges::find_first_of(row.fields, titles) != row.fields.end();
  };
  const bool are_words = std::none_of(titles.begin(), titles.end(), parse_real);
  const bool counts =
      titles[0] == "0" && titles[1] == "1" && trimmed(lines[0].text) != lines[0].text;
  const bool is_r =
      std::ranges::all_of(lines, starts_quoted) && std::ranges::none_of(rows, has_a_title);
  if ((are_words && (is_r || is_named)) ||
      (first_column_rises(rows) && (counts || titles[0] == "V1" || titles[0] == "X1" ||
                                    (are_words && lines[0].splitter.separator() == '\t'))))
    titles.insert(titles.begin(), "");
  return titles;
}

/// Whether the first title is the empty corner over an index or over the names of the rows.
bool is_over_row_names(const Titles& titles, const TopLine& next, bool has_number) {
  if (titles.size() <= 2 || !titles[0].empty() || next.fields.empty()) return false;
  bool counts = true;
  for (std::size_t k = 1; k < titles.size(); ++k)
    counts = counts && titles[k] == std::to_string(k - 1);
  const bool is_r = titles.size() == 3 && !has_number && next.text.starts_with('"') &&
                    next.is_numeric(1) && next.is_numeric(2);
  return next.fields[0] == titles[1] || is_r || ((counts || !has_number) && next.is_numeric(0));
}

/// Sets the columns, if the titles are those of a header over the row `next`.
bool read_as_header(const Titles& titles, const TopLine* next, const ChosenColumns& chosen,
                    EdgeListLayout& layout) {
  const auto is_over_a_number = [&](std::size_t k) {
    return next != nullptr && k < next->fields.size() && parse_real(next->fields[k]);
  };
  bool has_attribute = false;
  bool is_over_numbers = false;
  for (std::size_t k = 0; k < titles.size(); ++k) {
    has_attribute = has_attribute || (titles_an_attribute(titles[k]) && is_over_a_number(k));
    is_over_numbers = is_over_numbers || is_over_a_number(k);
  }
  const bool has_number = std::any_of(titles.begin(), titles.end(), parse_real);
  const bool has_corner = next != nullptr && is_over_row_names(titles, *next, has_number);
  std::optional<Ends> ends = named_ends(titles);
  if (!ends && has_corner && titles.size() == 3) ends = Ends(1, 2);
  if (!ends && has_attribute && !has_number) ends = remaining_ends(titles);
  if (!ends && is_over_numbers && !has_number && titles.size() > 2 &&
      are_a_pair(titles[0], titles[1]) && !are_a_pair(titles[1], titles[2]))
    ends = Ends(0, 1);
  if (chosen.by_name() ? !chosen.in(titles) : !ends && !has_corner) return false;

  std::tie(layout.from, layout.to) = Ends(1, 2);
  if (const auto sure = chosen.names.empty() ? ends : chosen.in(titles)) set_ends(*sure, layout);
  layout.has_header = true;
  layout.type = column_titled(titles, "type");
  return true;
}

void start_at(const TopLine& line, EdgeListLayout& layout) {
  layout.splitter = line.splitter;
  layout.start = layout.has_header ? line.after : line.before;
  layout.first_row = line.fields;
  layout.ends_in_empty_cell = line.text.ends_with(line.splitter.separator());
  layout.first_line = line.after.lines_passed;
}

/// pandas heads its columns 0 and 1, which shows where the rows below have names.
bool read_as_numbered_header(std::span<const TopLine> lines, const ChosenColumns& chosen,
                             EdgeListLayout& layout) {
  const auto has_a_number = [](const TopLine& row) {
    return row.is_numeric(0) || row.is_numeric(1);
  };
  if (lines[0].fields != Titles{"0", "1"} || lines.size() < 2 || lines[1].fields.size() != 2 ||
      lines[0].splitter.separator() != ',' || std::ranges::any_of(lines.subspan(1), has_a_number))
    return false;
  if (const auto ends = chosen.in({})) set_ends(*ends, layout);
  layout.has_header = true;
  start_at(lines[0], layout);
  return true;
}

/// Looks for a header among the first `most` lines, above the first row of numeric ids.
bool find_header(const TextFile& file, std::span<const TopLine> lines, std::size_t most,
                 const ChosenColumns& chosen, EdgeListLayout& layout) {
  for (std::size_t k = 0; k < std::min(most, lines.size()); ++k) {
    const TopLine* const next = k + 1 < lines.size() ? &lines[k + 1] : nullptr;
    const auto from_here = lines.subspan(k);
    const Titles titles = titles_of(from_here, chosen.by_name());
    if (lines[k].is_numeric(0) && lines[k].is_numeric(1) && titles == lines[k].fields)
      return read_as_numbered_header(from_here, chosen, layout);
    if (chosen.names.empty() && titles == lines[k].fields && lines.size() > k + 4 &&
        is_one_short(from_here) && first_column_rises(from_here.subspan(1))) {
      file.fail_at(lines[k].after.lines_passed,
                   "the rows below have one field more, which may be their names; give --columns "
                   "2,3 if so, and else --columns 1,2");
    }
    // A sentence such as "Roads from town to town" has the words of a header, but is no row.
    const bool is_sentence = next != nullptr && lines[k].splitter.separator() == ' ' &&
                             titles.size() > 2 && titles.size() != next->fields.size();
    if (is_sentence || !read_as_header(titles, next, chosen, layout)) continue;
    start_at(lines[k], layout);
    layout.first_row = titles;
    const bool over_numbers = next != nullptr && next->is_numeric(layout.from);
    for (std::size_t above = 0; above < k; ++above) {
      layout.title_line = lines[above].after.lines_passed;
      if (lines[above].splitter.separator() == layout.splitter.separator() &&
          lines[above].fields.size() == titles.size() && !over_numbers)
        fail_in_doubt(file, layout.title_line,
                      "a header follows this row, which may be a title or an edge");
    }
    return true;
  }
  return false;
}

/// NumPy and SNAP write the header as a comment. A sentence has other words than those of
/// attributes.
void read_comment_as_header(TextFile& file, const TopLine& first, const ChosenColumns& chosen,
                            EdgeListLayout& layout) {
  file.rewind();
  std::ignore = next_edge_row(file, [&](std::string_view comment) {
    std::string text(comment.substr(std::min(comment.find_first_not_of("#%"), comment.size())));
    std::ranges::replace_if(
        text, [](char c) { return c == ',' || c == ';'; }, ' ');
    std::vector<std::string_view> words;
    split_words(text, words);
    const Titles titles(words.begin(), words.end());
    if (titles.size() != first.fields.size()) return;
    const std::optional<Ends> ends = chosen.names.empty() ? named_ends(titles) : chosen.in(titles);
    if (ends && (!chosen.names.empty() ||
                 (std::ranges::count_if(titles, titles_an_attribute) + 2 == std::ssize(titles) &&
                  titles[0] != "edge")))
      set_ends(*ends, layout);
  });
}

}  // namespace

std::optional<std::string_view> next_edge_row(
    TextFile& file, const std::function<void(std::string_view)>& on_comment) {
  while (const auto line = file.next_line()) {
    if ((line->starts_with('#') && !starts_with_failed_formula(*line)) || line->starts_with('%')) {
      if (on_comment) on_comment(*line);
    } else if (line->find_first_not_of(",; \t\"") != std::string_view::npos) {
      const std::string_view row = whole_row(file);
      return line->ends_with('}') ? row.substr(0, std::min(row.find(" {"), row.find("\t{"))) : row;
    }
  }
  return std::nullopt;
}

void fail_in_doubt(const TextFile& file, std::int64_t line, std::string_view doubt) {
  file.fail_at(line, "{}; give --skip-lines {} if it is no edge, or --skip-lines 0 if it is", doubt,
               line);
}

EdgeListLayout find_layout(TextFile& file, bool trust_numbers) {
  constexpr std::size_t most_titles = 8;
  const std::optional<std::int64_t> skipped = file.reading().skip_lines;
  file.rewind();
  const ChosenColumns chosen(file);
  std::vector<TopLine> lines = top_lines(file, most_titles);
  if (lines.empty()) file.fail_at(0, "has no edges; give one 'from to' pair a line");
  EdgeListLayout layout;
  if (skipped != 0 && find_header(file, lines, skipped ? 1 : most_titles, chosen, layout))
    return layout;
  read_comment_as_header(file, lines.front(), chosen, layout);
  if (const auto ends = chosen.in({})) set_ends(*ends, layout);
  if (!chosen.names.empty() && !layout.ends_are_sure) {
    file.fail_at(lines.front().after.lines_passed,
                 "no header has the columns {}, and the first row is {}; correct --columns, or "
                 "give their numbers",
                 in_quotes(*file.reading().columns), in_quotes(lines.front().text));
  }

  if (skipped) lines.erase(lines.begin() + 1, lines.end());
  const auto numbers = std::ranges::find_if(lines, [&](const TopLine& line) {
    return line.is_numeric(layout.from) && line.is_numeric(layout.to);
  });
  // One row of words may be a header, but two are edges.
  const auto is_like_an_edge = [&](const TopLine& line) {
    return line.splitter.separator() == numbers->splitter.separator() &&
           line.fields.size() == numbers->fields.size();
  };
  const bool under_title = trust_numbers && numbers != lines.end() && numbers != lines.begin() &&
                           std::count_if(lines.begin(), numbers, is_like_an_edge) < 2;
  start_at(under_title ? *numbers : lines.front(), layout);
  if (under_title) {
    layout.assumes_numbers = true;
    layout.title_line = std::prev(numbers)->after.lines_passed;
  }
  return layout;
}

}  // namespace tandem::experiments
