#include <tandem/experiments/formats/titled/titles.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

std::size_t cells_up_to_last_figure(const TableCells& cells) {
  return static_cast<std::size_t>(cells.rend() -
                                  std::find_if(cells.rbegin(), cells.rend(), is_figure));
}

/// In an aligned row, one blank after a word lies inside a name such as "GPU 1".
TableCells cells_with_names(std::string_view row, const TextFile& file) {
  return RowSplitter::split_phrases(
      row,
      [](std::string_view left, std::size_t gap, std::string_view right) {
        return gap == 1 && !is_figure(left) && left != "|" && right != "|";
      },
      file);
}

/// If so, that title may be two, over two columns with one blank between them.
bool has_blank_under_blank(const TableCells& titles, const std::vector<std::string_view>& rows,
                           bool has_index, const TextFile& file) {
  const TableCells cells = cells_with_names(rows[0], file);
  const std::size_t first = has_index ? 1 : 0;
  for (std::size_t k = 0; k < titles.size() && first + k < cells.size(); ++k) {
    if (titles[k].find(' ') != std::string::npos && cells[first + k].find(' ') != std::string::npos)
      return true;
  }
  return false;
}

/// Whether the first title stands over the second cell of each row, and nothing over the first.
bool stands_over_second_cells(std::string_view header, const std::vector<std::string_view>& rows) {
  const std::size_t start = header.find_first_not_of(' ');
  const std::size_t end = header.find("  ", start);
  return std::ranges::all_of(rows, [&](std::string_view row) {
    const std::size_t first_end = row.find(' ', row.find_first_not_of(' '));
    const std::size_t second = row.find_first_not_of(' ', first_end);
    return first_end < start && second < std::min(end, row.size()) && row.find(' ', second) > start;
  });
}

/// Whether the first cells count from 0 or 1, under a title that is not that of a counter.
bool counts_without_title(const TableCells& titles, const std::vector<std::string_view>& rows,
                          const RowSplitter& splitter, const TextFile& file) {
  if (rows.size() < 3 || titles.empty() ||
      Title(titles[0]).is(",id,index,idx,i,no,nr,run,test,case,layer,layername,name"))
    return false;
  std::optional<std::int64_t> before;
  for (const std::string_view row : rows) {
    const TableCells cells = splitter.split(row, file);
    const std::int64_t number = cells.empty() ? -1 : parse_integer(cells[0]).value_or(-1);
    if (before ? number != *before + 1 : number != 0 && number != 1) return false;
    before = number;
  }
  return true;
}

}  // namespace

bool is_figure(std::string_view cell) {
  std::string bare(cell);
  std::erase(bare, ',');
  return parse_real(bare) || (cell.find_first_not_of("0123456789.,") == std::string_view::npos &&
                              cell.find_first_of("0123456789") == 0);
}

bool is_listed(std::string_view word, std::string_view list) {
  return std::ranges::count(split_list(list), word) > 0;
}

Title::Title(std::string_view text) {
  std::string spaced = lowered(text);
  std::ranges::replace_if(
      spaced,
      [](char c) { return std::string_view("()[]_/-.,:#\n").find(c) != std::string_view::npos; },
      ' ');
  std::vector<std::string_view> words;
  split_words(spaced, words);
  for (const std::string_view word : words) joined_ += words_.emplace_back(word);
}

bool Title::has_word(std::string_view list) const {
  return std::ranges::any_of(words_,
                             [&](const std::string& word) { return is_listed(word, list); });
}

bool Title::has_part(std::string_view list) const {
  return std::ranges::any_of(split_list(list), [&](std::string_view part) {
    return joined_.find(part) != std::string::npos;
  });
}

std::optional<TitledColumns> TitledColumns::of(std::string_view header,
                                               const std::vector<std::string_view>& rows,
                                               Phrase phrase, const TextFile& file) {
  TitledColumns columns;
  columns.splitter_ = RowSplitter(header);
  columns.titles_ = columns.splitter_.split(header, file);
  if (rows.empty()) return columns;
  const bool counts = counts_without_title(columns.titles_, rows, columns.splitter_, file);
  if (columns.splitter_.separator() != ' ') {
    columns.has_index_ =
        counts && columns.splitter_.split(rows[0], file).size() == columns.titles_.size() + 1;
    return columns;
  }
  const bool shows = stands_over_second_cells(header, rows);
  auto plain = between_blanks(header, rows, false, phrase, file);
  auto indexed = counts || shows ? between_blanks(header, rows, true, phrase, file) : std::nullopt;
  if (shows && (indexed || counts)) return indexed;
  if (plain && indexed) return std::nullopt;
  return plain ? plain : indexed;
}

std::optional<TitledColumns> TitledColumns::between_blanks(
    std::string_view header, const std::vector<std::string_view>& rows, bool has_index,
    Phrase phrase, const TextFile& file) {
  const auto titles = [&](bool at_single_blanks) {
    return RowSplitter::split_phrases(
        header,
        [&](std::string_view left, std::size_t gap, std::string_view right) {
          return gap == 1 && (phrase(lowered(left), lowered(right)) ||
                              (!at_single_blanks && !left.ends_with(')') && left.size() > 1 &&
                               right.size() > 1));
        },
        file);
  };
  TitledColumns columns;
  columns.has_index_ = has_index;
  const auto fits = [&](bool at_single_blanks, bool with_names) {
    columns.titles_ = titles(at_single_blanks);
    return std::ranges::any_of(rows, [&](std::string_view row) {
      const TableCells words = columns.splitter_.split(row, file);
      const TableCells cells = with_names ? cells_with_names(row, file) : words;
      columns.up_to_last_figure_ = cells_up_to_last_figure(cells);
      return cells.size() == columns.titles_.size() + (has_index ? 1 : 0) &&
             (!with_names || (cells != words && trimmed(row).find("  ") != std::string_view::npos));
    });
  };
  // A blank in a name and one in another column's title would cancel if words alone were counted.
  if (fits(false, true) && !has_blank_under_blank(columns.titles_, rows, has_index, file))
    return columns;
  if (fits(true, false) || fits(false, true) || fits(true, true) || fits(false, false))
    return columns;
  return std::nullopt;
}

TableCells TitledColumns::cells_of(std::string_view row, const TextFile& file) const {
  TableCells cells = splitter_.split(row, file);
  const std::size_t full = titles_.size() + (has_index_ ? 1 : 0);
  if (splitter_.separator() == ' ' && cells.size() != full) {
    TableCells named = cells_with_names(row, file);
    if (named.size() == full && trimmed(row).find("  ") != std::string_view::npos) {
      cells = std::move(named);
    } else if (cells_up_to_last_figure(cells) != up_to_last_figure_) {
      file.fail(fmt::format(
          "this row has {} cells between its blanks, and the table has {} columns; fill every "
          "cell, and put one that has a blank in double quotes",
          cells.size(), full));
    }
  }
  if (has_index_ && !cells.empty()) cells.erase(cells.begin());
  return cells;
}

}  // namespace tandem::experiments
