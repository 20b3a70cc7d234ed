#include <tandem/experiments/formats/graphs/edge_list_layout.hpp>
#include <tandem/experiments/formats/graphs/vertex_names.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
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
    TopLine& line =
        lines.emplace_back(TopLine{before, file.position(), *text, RowSplitter(*text), {}});
    try {
      line.fields = line.splitter.split(*text, file);
    } catch (
        const InputError&) {  // In a title, a quote is no fault. In an edge, it is found again.
    }
  }
  return lines;
}

std::optional<std::size_t> column_titled(const std::vector<std::string>& row,
                                         std::string_view title) {
  for (std::size_t k = 0; k < row.size(); ++k) {
    std::string plain = lowered(row[k]);
    std::erase_if(plain, [](char c) { return c == '_' || c == ' '; });
    if (plain == title) return k;
  }
  return std::nullopt;
}

/// Sets the columns, if the line is a header that says where the two ends of an edge stand.
bool read_as_header(const TopLine& line, EdgeListLayout& layout) {
  constexpr std::array known{"source,target",
                             "source,destination",
                             "from,to",
                             "src,dst",
                             "src,dest",
                             "src,trg",
                             "origin,destination",
                             "node1,node2",
                             "vertex1,vertex2",
                             "id1,id2",
                             "fromnodeid,tonodeid",
                             "sourceid,targetid"};
  for (const char* const pair : known) {
    const auto from = column_titled(line.fields, split_list(pair).front());
    const auto to = column_titled(line.fields, split_list(pair).back());
    if (!from || !to) continue;
    std::tie(layout.from, layout.to, layout.has_header) = std::tuple(*from, *to, true);
    layout.type = column_titled(line.fields, "type");
    return true;
  }
  return false;
}

void start_at(const TopLine& line, EdgeListLayout& layout) {
  layout.splitter = line.splitter;
  layout.start = layout.has_header ? line.after : line.before;
  layout.first_row = line.fields;
  layout.first_line = line.after.lines_passed;
}

[[noreturn]] void fail_maybe_title(const TextFile& file, const TopLine& line, const char* cause) {
  file.fail_at(line.after.lines_passed,
               fmt::format("{}; give --skip-lines {} if it is no edge, or --skip-lines 0 if it is",
                           cause, line.after.lines_passed));
}

/// Looks for a known header above the first row of numeric ids.
bool find_header(const TextFile& file, const std::vector<TopLine>& lines, EdgeListLayout& layout) {
  for (std::size_t k = 0; k < lines.size() && !(lines[k].is_numeric(0) && lines[k].is_numeric(1));
       ++k) {
    // A sentence such as "Roads from town to town" has the words of a header, but is no row.
    const bool is_sentence = k + 1 < lines.size() && lines[k].splitter.separator() == ' ' &&
                             lines[k].fields.size() > 2 &&
                             lines[k].fields.size() != lines[k + 1].fields.size();
    if (is_sentence || !read_as_header(lines[k], layout)) continue;
    start_at(lines[k], layout);
    const bool over_numbers = k + 1 < lines.size() && lines[k + 1].is_numeric(layout.from);
    for (std::size_t above = 0; above < k; ++above) {
      layout.title_line = lines[above].after.lines_passed;
      if (lines[above].splitter.separator() == layout.splitter.separator() &&
          lines[above].fields.size() == layout.first_row.size() && !over_numbers) {
        fail_maybe_title(file, lines[above],
                         "a header follows this row, which may be a title or an edge");
      }
    }
    return true;
  }
  return false;
}

}  // namespace

std::optional<std::string_view> next_edge_row(
    TextFile& file, const std::function<void(std::string_view)>& on_comment) {
  while (const auto line = file.next_line()) {
    if ((line->starts_with('#') && !starts_with_failed_formula(*line)) || line->starts_with('%')) {
      if (on_comment) on_comment(*line);
    } else if (line->find_first_not_of(",; \t\"") != std::string_view::npos) {
      const std::string_view row = file.untrimmed_line();
      return line->ends_with('}') ? row.substr(0, std::min(row.find(" {"), row.find("\t{"))) : row;
    }
  }
  return std::nullopt;
}

EdgeListLayout find_layout(TextFile& file, bool trust_numbers) {
  constexpr std::size_t most_titles = 8;
  const std::optional<std::int64_t> skipped = file.reading().skip_lines;
  file.rewind();
  const std::vector<TopLine> lines = top_lines(file, skipped ? 1 : most_titles);
  if (lines.empty()) file.fail_at(0, "has no edges; give one 'from to' pair a line");
  EdgeListLayout layout;
  if (skipped != 0 && find_header(file, lines, layout)) return layout;

  const auto numbers = std::find_if(lines.begin(), lines.end(), [](const TopLine& line) {
    return line.is_numeric(0) && line.is_numeric(1);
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
