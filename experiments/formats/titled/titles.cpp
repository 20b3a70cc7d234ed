#include <tandem/experiments/formats/titled/titles.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <algorithm>

namespace tandem::experiments {
namespace {

std::size_t cells_up_to_last_figure(const TableCells& cells) {
  return static_cast<std::size_t>(cells.rend() -
                                  std::find_if(cells.rbegin(), cells.rend(), is_figure));
}

/// Where two blanks part the cells, one blank after a word lies inside a name such as "GPU 1".
TableCells cells_with_names(std::string_view row, const TextFile& file) {
  return RowSplitter::split_phrases(
      row,
      [](std::string_view left, std::size_t gap, std::string_view right) {
        return gap == 1 && !is_figure(left) && left != "|" && right != "|";
      },
      file);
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

std::optional<double> value_of_cell(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return parse_real(cell);
}

TableCells cells_if_any(std::string_view line, const RowSplitter& splitter, const TextFile& file) {
  try {
    return splitter.split(line, file);
  } catch (const InputError&) {
    return {};
  }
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
                                               IsPhrase phrase, const TextFile& file) {
  TitledColumns columns;
  columns.splitter_ = RowSplitter(header);
  columns.titles_ = columns.splitter_.split(header, file);
  if (rows.empty()) return columns;
  const bool counts = counts_without_title(columns.titles_, rows, columns.splitter_, file);
  const TableCells first = columns.splitter_.split(rows[0], file);
  if (columns.splitter_.separator() != ' ') {
    columns.has_index_ =
        counts && first.size() == columns.titles_.size() + 1 && is_figure(first.back());
    return columns;
  }
  columns.aligned_ = AlignedColumns::of(header, rows, phrase);
  if (const auto titles = columns.aligned_ ? columns.aligned_->cells_of(header) : std::nullopt) {
    columns.has_index_ = titles->front().empty() && is_figure(first.at(0));
    columns.titles_.assign(titles->begin() + (columns.has_index_ ? 1 : 0), titles->end());
    return columns;
  }
  auto plain = between_blanks(header, rows, false, phrase, file);
  auto indexed = counts ? between_blanks(header, rows, true, phrase, file) : std::nullopt;
  if (plain && indexed) return std::nullopt;
  return plain ? plain : indexed;
}

std::optional<TitledColumns> TitledColumns::between_blanks(
    std::string_view header, const std::vector<std::string_view>& rows, bool has_index,
    IsPhrase phrase, const TextFile& file) {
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
  // Single blanks may lie inside titles if wider gaps part them, or if row numbers would fit so.
  const bool may_join = has_index || trimmed(header).find("  ") != std::string_view::npos;
  if (fits(true, false) || (may_join && fits(false, true)) || fits(true, true) ||
      (may_join && fits(false, false)))
    return columns;
  // Words may follow the last column, as a unit or the rest of a name does.
  columns.titles_ = titles(true);
  const TableCells cells = columns.splitter_.split(rows[0], file);
  const std::size_t last = columns.titles_.size() - (has_index ? 0 : 1);
  columns.up_to_last_figure_ = cells_up_to_last_figure(cells);
  if (last + 1 < cells.size() && !(is_figure(cells[last]) && is_figure(cells[last + 1])) &&
      std::all_of(cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(last), is_figure))
    return columns;
  return std::nullopt;
}

bool TitledColumns::may_have_slipped(std::string_view row, std::size_t first,
                                     const TextFile& file) const {
  if (aligned_ || splitter_.separator() != ' ') return false;
  const TableCells cells = cells_of(row, file);
  for (std::size_t k = first; k + 1 < std::min(cells.size(), titles_.size()); ++k) {
    if (!is_figure(cells[k]) && cells[k] != "|") return true;
  }
  return false;
}

TableCells TitledColumns::cells_of(std::string_view row, const TextFile& file) const {
  TableCells cells = splitter_.split(row, file);
  const std::size_t full = titles_.size() + (has_index_ ? 1 : 0);
  if (auto placed = aligned_ ? aligned_->cells_of(row) : std::nullopt) {
    cells = std::move(*placed);
  } else if (splitter_.separator() == ' ' && cells.size() != full) {
    TableCells named = cells_with_names(row, file);
    if (named.size() == full && trimmed(row).find("  ") != std::string_view::npos) {
      cells = std::move(named);
    } else if (cells_up_to_last_figure(cells) != up_to_last_figure_) {
      file.fail(
          "this row has {} cells between its blanks, and the table has {} columns; fill every "
          "cell, and put one that has a blank in double quotes",
          cells.size(), full);
    }
  }
  if (has_index_ && !cells.empty()) cells.erase(cells.begin());
  return cells;
}

}  // namespace tandem::experiments
