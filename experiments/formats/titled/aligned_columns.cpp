// A table that is printed with each cell under its title, as pandas and printf do it.
#include <tandem/experiments/formats/titled/titles.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>

namespace tandem::experiments {
namespace {

struct PlacedWord : Stretch {
  std::string_view text;
  bool is_title = false;
};

std::vector<PlacedWord> placed_words(std::string_view line, bool is_header = false) {
  std::vector<std::string_view> words;
  split_words(line, words);
  std::vector<PlacedWord> placed;
  std::size_t end = 0;
  const char* last = line.data();
  for (const std::string_view word : words) {
    const std::size_t begin = end + static_cast<std::size_t>(word.data() - last);
    end = begin + display_width(word);
    last = word.data() + word.size();
    placed.push_back({{begin, end}, word, is_header});
  }
  return placed;
}

/// Words that stand under one another.
struct Band : Stretch {
  std::vector<PlacedWord> title{};
  std::vector<PlacedWord> cells{};

  void take(const Band& right) {
    end = std::max(end, right.end);
    title.insert(title.end(), right.title.begin(), right.title.end());
    cells.insert(cells.end(), right.cells.begin(), right.cells.end());
  }
  [[nodiscard]] bool has_figures() const {
    return std::ranges::any_of(cells, is_figure, &PlacedWord::text);
  }
  [[nodiscard]] bool is_flush_right() const {
    return !title.empty() && title.back().end == end &&
           std::ranges::count(cells, end, &PlacedWord::end) > 0;
  }
  [[nodiscard]] bool title_touches(const Band& right) const {
    return !title.empty() && !right.title.empty() && title.back().end + 1 == right.title[0].begin;
  }
};

/// Joins each band to the next if `are_one` says so, from right to left.
template <class Test>
void join_bands(std::vector<Band>& bands, const Test& are_one) {
  std::vector<Band> joined;
  for (; !bands.empty(); bands.pop_back()) {
    if (!joined.empty() && are_one(bands.back(), joined.back())) {
      bands.back().take(joined.back());
      joined.pop_back();
    }
    joined.push_back(std::move(bands.back()));
  }
  bands.assign(joined.rbegin(), joined.rend());
}

std::vector<Band> bands_of(std::string_view header, const std::vector<std::string_view>& rows) {
  std::vector<PlacedWord> words = placed_words(header, true);
  for (const std::string_view row : rows)
    std::ranges::copy(placed_words(row), std::back_inserter(words));
  std::ranges::sort(words, {}, &PlacedWord::begin);
  std::vector<Band> bands;
  for (const PlacedWord& word : words) {
    if (bands.empty() || word.begin > bands.back().end) bands.push_back({word});
    bands.back().end = std::max(bands.back().end, word.end);
    (word.is_title ? bands.back().title : bands.back().cells).push_back(word);
  }
  return bands;
}

/// Whether a cell has a number with a word after it, or two numbers, and so is two cells.
bool is_two_cells(const std::string& cell) {
  std::vector<std::string_view> words;
  split_words(cell, words);
  return words.size() > 1 && (is_figure(words[0]) || std::ranges::count_if(words, is_figure) > 1);
}

}  // namespace

std::optional<AlignedColumns> AlignedColumns::of(std::string_view header,
                                                 const std::vector<std::string_view>& rows,
                                                 IsPhrase is_phrase) {
  if (header.find('"') != std::string_view::npos) return std::nullopt;
  std::vector<Band> bands = bands_of(header, rows);
  // A word of the header with nothing under it is part of the title beside it.
  join_bands(bands, [](const Band& left, const Band& right) {
    return left.cells.empty() && left.title_touches(right) && right.is_flush_right();
  });
  join_bands(bands, [](const Band& left, const Band& right) {
    return right.cells.empty() && left.title_touches(right);
  });
  // A name such as "RTX 3090" may be cut at the same place in every row.
  join_bands(bands, [&](const Band& left, const Band& right) {
    if (left.has_figures() || left.end + 1 != right.begin) return false;
    return left.title.empty() || right.title.empty() ||
           is_phrase(lowered(left.title.back().text), lowered(right.title[0].text));
  });

  AlignedColumns aligned;
  for (const Band& band : bands) {
    // Only the first column, of row numbers, may have numbers and no title.
    if (band.cells.empty() || (band.title.empty() && band.has_figures() && &band != bands.data()))
      return std::nullopt;
    aligned.columns_.push_back(band);
  }
  if (!std::ranges::all_of(rows,
                           [&](std::string_view row) { return aligned.cells_of(row).has_value(); }))
    return std::nullopt;
  return aligned;
}

std::optional<TableCells> AlignedColumns::cells_of(std::string_view line) const {
  TableCells cells(columns_.size());
  for (const PlacedWord& word : placed_words(line)) {
    const auto column = std::ranges::upper_bound(columns_, word.begin, {}, &Stretch::end);
    if (column == columns_.end() || word.end <= column->begin ||
        (column + 1 != columns_.end() && word.end > column[1].begin))
      return std::nullopt;
    std::string& cell = cells[static_cast<std::size_t>(column - columns_.begin())];
    (cell += cell.empty() ? "" : " ") += word.text;
  }
  if (std::ranges::any_of(cells, is_two_cells)) return std::nullopt;
  return cells;
}

}  // namespace tandem::experiments
