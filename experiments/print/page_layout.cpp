#include <tandem/experiments/print/page_layout.hpp>
#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

namespace tandem::experiments::detail {
namespace {

using Indices = std::vector<std::size_t>;

/// The page less a paragraph's indent, and the space between two columns, in each font.
constexpr double normal_page_width = 62;
constexpr double normal_gap = 2.4;
constexpr double small_gap = 1.2;
/// A wider word is cut, wider text may be folded to that width, and narrower text is never folded.
constexpr double widest_word = 48;
constexpr double narrow_paragraph = 24;
constexpr double shortest_folded = 10;
constexpr std::size_t rows_per_page = 36;
constexpr double small_lines_per_page = 42;

double glyph_width(std::string_view character) {
  constexpr std::array<std::pair<std::string_view, double>, 7> widths{{{",.:;'!il[]", 0.56},
                                                                       {" -fj", 0.68},
                                                                       {"()Irst", 0.8},
                                                                       {"0123456789/*acegoz_", 1},
                                                                       {"bdhknpquvxy", 1.12},
                                                                       {"%&Mm", 1.85},
                                                                       {"W", 2.1}}};
  for (const auto& [characters, width] : widths) {
    if (characters.find(character) != std::string_view::npos) return width;
  }
  // pdfLaTeX shows a character that it lacks as [U+1234].
  return character.size() > 1 && latex_text(character).starts_with("\\ifdefined") ? 10 : 1.6;
}

/// How wide a column is with nothing folded, and how narrow it can be and still be read.
struct WidthRange {
  double natural = 0;
  double least = 0;
  /// With only its heading folded.
  double of_cells = 0;

  void add(const std::string& text, Table::Kind kind, double shortest = 0) {
    const double width = printed_width(text, kind);
    natural = std::max(natural, width);
    // Short text keeps its one line, and longer text gets about three.
    least =
        std::max(least, kind == Table::Kind::number
                            ? width
                            : std::min({width, std::max(width / 3, shortest), narrow_paragraph}));
    for (const std::string& piece :
         unbreakable_pieces(text, kind == Table::Kind::formula ? small_page_width : widest_word))
      least = std::max(least, printed_width(trimmed(piece), kind));
  }
};

class Fitter {
 public:
  explicit Fitter(const Table& table) : shown_(table.shown()), full_(shown_) {
    std::erase(full_.rows, std::vector<std::string>());
    for (std::size_t k = 0; k < shown_.columns.size(); ++k) {
      const Table::Column& column = shown_.columns[k];
      WidthRange& range = ranges_.emplace_back();
      for (std::size_t r = 0; r < full_.rows.size(); ++r) {
        std::string& cell = full_.rows[r][k];
        range.add(cell, column.kind, shortest_folded);
        if (cell.empty() && r > 0 && column.kind == Table::Kind::group) cell = full_.rows[r - 1][k];
      }
      range.of_cells = range.natural;
      range.add(column.title, Table::Kind::text);
      range.add(column.unit.empty() ? "" : "(" + column.unit + ")", Table::Kind::text);
    }
  }

  PageLayout layout() {
    Indices columns(ranges_.size());
    std::iota(columns.begin(), columns.end(), 0);
    PageLayout page{.parts = {}, .gap = normal_gap};
    page.is_small = width_of(columns, &WidthRange::natural, normal_gap) > normal_page_width;
    if (!fits(columns)) page.note = take_constants(columns);
    if (!fits(columns)) page.note = trimmed(page.note + take_remarks(columns));
    double lines = std::ceil(printed_width(page.note) / small_page_width);
    for (const Indices& some : split(columns)) {
      PageLayout::Part& part = page.parts.emplace_back(part_with(some));
      if (!key_.empty()) drop_blank_rows(part.table, some);
      lines += lines_in(part);
      const double spare = small_page_width - std::reduce(part.widths.begin(), part.widths.end());
      page.gap = std::min(page.gap, std::max(small_gap, spare / static_cast<double>(some.size())));
    }
    page.is_long =
        shown_.rows.size() > rows_per_page || (page.is_small && lines > small_lines_per_page);
    return page;
  }

 private:
  [[nodiscard]] double width_of(const Indices& columns, double WidthRange::*width,
                                double gap = small_gap) const {
    double sum = -gap;
    for (const std::size_t k : columns) sum += ranges_[k].*width + gap;
    return sum;
  }

  [[nodiscard]] bool fits(const Indices& columns) const {
    return width_of(columns, &WidthRange::least) <= small_page_width;
  }

  [[nodiscard]] std::size_t distinct_rows(const Indices& columns) const {
    std::set<std::vector<std::string_view>> rows;
    for (const auto& row : full_.rows) {
      std::vector<std::string_view> cells;
      for (const std::size_t k : columns) cells.emplace_back(row[k]);
      rows.insert(cells);
    }
    return rows.size();
  }

  std::string take_constants(Indices& columns) const {
    if (distinct_rows(columns) < 2) return "";
    std::vector<std::string> facts;
    std::erase_if(columns, [&](std::size_t k) {
      const Table::Column& column = full_.columns[k];
      if (column.kind == Table::Kind::formula || distinct_rows({k}) > 1) return false;
      facts.push_back(column.heading() + " = " + full_.rows.front()[k]);
      return true;
    });
    return facts.empty() ? "" : "In every row: " + joined(facts, "; ") + ".";
  }

  /// Takes out the text that follows from the first column, as the source of an algorithm's bound
  /// does, if the rest then fits.
  std::string take_remarks(Indices& columns) const {
    const std::size_t first = columns.front();
    Indices rest = columns;
    std::string remarks;
    std::erase_if(rest, [&](std::size_t k) {
      if (k == first || full_.columns[k].kind != Table::Kind::text ||
          distinct_rows({first, k}) > distinct_rows({first}))
        return false;
      std::map<std::string, std::set<std::string>> owners;
      for (const auto& row : full_.rows) owners[row[k]].insert(row[first]);
      if (owners.contains("") || owners.size() > 4) return false;
      std::vector<std::string> facts;
      facts.reserve(owners.size());
      for (const auto& [value, names] : owners)
        facts.push_back(value + " for " + with_and({names.begin(), names.end()}));
      remarks += fmt::format(" {}: {}.", full_.columns[k].heading(), joined(facts, "; "));
      return true;
    });
    if (!fits(rest) || full_.columns[first].kind == Table::Kind::formula) return "";
    columns = rest;
    return remarks;
  }

  /// Gives the index of a new column that numbers the rows.
  std::size_t number_the_rows() {
    shown_.columns.push_back({"row", Table::Kind::number});
    for (std::int64_t number = 0; auto& row : shown_.rows) {
      if (!row.empty()) row.push_back(with_commas(++number));
    }
    ranges_.emplace_back().add("row", Table::Kind::number);
    ranges_.back().add(with_commas(std::ssize(full_.rows)), Table::Kind::number);
    return ranges_.size() - 1;
  }

  /// The first columns that tell the rows apart, less those that do not help. Nothing if they would
  /// take half the page.
  [[nodiscard]] Indices key_among(const Indices& columns) const {
    Indices key{columns.front()};
    for (const std::size_t k : columns) {
      const std::size_t before = distinct_rows(key);
      if (before == full_.rows.size()) break;
      key.push_back(k);
      if (distinct_rows(key) == before) key.pop_back();
    }
    const auto fits_beside = [&](std::size_t k) {
      return std::ranges::count(key, k) > 0 ||
             width_of(key, &WidthRange::least) + small_gap + ranges_[k].least <= small_page_width;
    };
    const bool will_do = distinct_rows(key) == full_.rows.size() &&
                         std::ranges::all_of(columns, fits_beside) &&
                         width_of(key, &WidthRange::least) <= small_page_width / 2;
    return will_do ? key : Indices();
  }

  /// Parts of at most `width`. The first keeps the order of its columns.
  [[nodiscard]] std::vector<Indices> parts_within(double width, const Indices& columns) const {
    std::vector<Indices> parts{key_};
    for (const std::size_t k : columns) {
      if (std::ranges::count(key_, k) > 0) continue;
      parts.back().push_back(k);
      if (width_of(parts.back(), &WidthRange::least) <= width ||
          parts.back().size() == key_.size() + 1)
        continue;
      parts.back().pop_back();
      parts.emplace_back(key_).push_back(k);
    }
    if (key_.front() == columns.front()) std::ranges::sort(parts.front());
    return parts;
  }

  /// Into as few parts as fit, of about one width.
  std::vector<Indices> split(const Indices& columns) {
    if (fits(columns) || columns.size() < 2) return {columns};
    key_ = key_among(columns);
    if (key_.empty()) key_ = {number_the_rows()};
    const std::size_t fewest = parts_within(small_page_width, columns).size();
    double width = small_page_width;
    while (width > 1 && parts_within(width - 1, columns).size() == fewest) --width;
    return parts_within(width, columns);
  }

  /// The room that is left goes to the cells first, and then to the headings. The columns share it
  /// equally, and none takes more than it can use.
  [[nodiscard]] std::vector<double> widths_of(const Indices& columns) const {
    std::vector<double> widths;
    for (const std::size_t k : columns) widths.push_back(ranges_[k].least);
    double room = std::max(small_page_width - width_of(columns, &WidthRange::least), 0.0);
    for (const auto wanted : {&WidthRange::of_cells, &WidthRange::natural}) {
      std::multimap<double, std::size_t> needs;
      for (std::size_t k = 0; k < columns.size(); ++k)
        needs.emplace(ranges_[columns[k]].*wanted - widths[k], k);
      for (auto left = static_cast<double>(needs.size()); const auto& [need, k] : needs) {
        const double share = room / left--;
        if (need <= 0) continue;
        widths[k] = need <= share ? ranges_[columns[k]].*wanted : widths[k] + share;
        room -= std::min(need, share);
      }
    }
    return widths;
  }

  [[nodiscard]] PageLayout::Part part_with(const Indices& columns) const {
    PageLayout::Part part{{{}, std::vector<std::vector<std::string>>(shown_.rows.size())},
                          widths_of(columns)};
    for (const std::size_t k : columns) {
      part.table.columns.push_back(shown_.columns[k]);
      for (std::size_t r = 0; r < shown_.rows.size(); ++r) {
        if (!shown_.rows[r].empty()) part.table.rows[r].push_back(shown_.rows[r][k]);
      }
    }
    return part;
  }

  /// Takes out the rows that have all their cells in other parts, unless one names a group.
  void drop_blank_rows(Table& part, const Indices& columns) const {
    const auto is_blank = [&](const std::vector<std::string>& row) {
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (!row[k].empty() && std::ranges::count(key_, columns[k]) == 0) return false;
      }
      return true;
    };
    const std::vector<std::vector<std::string>> rows = std::exchange(part.rows, {});
    for (auto row = rows.begin(); row != rows.end(); ++row) {
      const auto in_its_group = [&](const auto& x) { return !x.empty() && x.front().empty(); };
      const auto end = std::find_if_not(row + 1, rows.end(), in_its_group);
      if (row->empty()) part.part();
      if (!row->empty() && !std::all_of(row, end, is_blank)) part.rows.push_back(*row);
    }
    if (!part.rows.empty() && part.rows.back().empty()) part.rows.pop_back();
  }

  /// An estimate from above, with the head and the rules.
  static double lines_in(const PageLayout::Part& part) {
    double lines = 5;
    for (const auto& row : part.table.rows) {
      double most = row.empty() ? 0.5 : 1;
      for (std::size_t k = 0; k < row.size(); ++k) {
        const double share = printed_width(row[k], part.table.columns[k].kind) / part.widths[k];
        if (share > 1) most = std::max(most, std::ceil(1.3 * share));
      }
      lines += most;
    }
    return lines;
  }

  Table shown_;
  /// With each group's name in all its rows, and nothing between the groups.
  Table full_;
  std::vector<WidthRange> ranges_;
  /// The columns that every part repeats, if there are several.
  Indices key_;
};

}  // namespace

double printed_width(std::string_view text, Table::Kind kind) {
  // Italic letters are wider, and so is an exponent once it is written as a power of ten.
  const double stretch = kind == Table::Kind::formula ? 1.15 : 1;
  double width =
      kind == Table::Kind::number && text.find_first_of("e-") != std::string_view::npos ? 2 : 0;
  while (!text.empty()) width += stretch * glyph_width(take_character(text));
  return width;
}

std::vector<std::string> unbreakable_pieces(std::string_view text, double width) {
  std::vector<std::string> pieces;
  while (!text.empty()) {
    std::size_t end = text.find_first_of(" /");
    if (end != std::string_view::npos && text.substr(end).starts_with("/Os"))
      end = text.find_first_of(" /", end + 1);
    std::string_view word = text.substr(0, std::min(end, text.size() - 1) + 1);
    text.remove_prefix(word.size());
    if (printed_width(trimmed(word)) <= width) pieces.emplace_back(std::exchange(word, {}));
    while (!word.empty()) pieces.emplace_back(take_character(word));
  }
  return pieces;
}

PageLayout layout_of(const Table& table) { return Fitter(table).layout(); }

}  // namespace tandem::experiments::detail
