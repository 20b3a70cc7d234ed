#include <tandem/experiments/formats/files/large_pages.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_reader.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace tandem::experiments {
namespace {

using tcu::Index;

/// The enumerator whose position in `names` is that of `word`.
template <class Enum>
Enum keyword(const TextFile& file, std::string_view word,
             std::initializer_list<std::string_view> names) {
  const auto* const found = std::find(names.begin(), names.end(), word);
  if (found == names.end()) {
    file.fail("the banner has {}; use one of: {}", in_quotes(word), fmt::join(names, ", "));
  }
  return static_cast<Enum>(found - names.begin());
}

/// Also reads 3.0 and 3e2, which some programs write in integer files, as far as they are exact.
std::optional<tcu::Integer> parse_whole(std::string_view word) {
  if (const auto integer = parse_integer(word)) return integer;
  const auto real = parse_real(word);
  if (!real || std::abs(*real) >= 0x1p53 || *real != std::trunc(*real)) return std::nullopt;
  return static_cast<tcu::Integer>(*real);
}

}  // namespace

bool is_matrix_market_banner(std::string_view line) {
  const std::size_t signs = line.find_first_not_of('%');
  return (signs == 1 || signs == 2) &&
         lowered(trimmed(line.substr(signs)).substr(0, 12)) == "matrixmarket";
}

MatrixMarketReader::MatrixMarketReader(TextFile& file, Use use)
    : file_(file), use_(use), numerals_(file, false, use) {
  read_banner();
  read_size();
  row_ = first_stored_row(0);
  const TextFile::Position here = file_.position();
  if (header_.values == Values::pattern && next_row() && words_.size() > 2) {
    stray_values_ = words_.size() - 2;
    header_.kind += ", ignoring its values as the banner says";
  }
  file_.move_to(here);
}

void MatrixMarketReader::read_banner() {
  constexpr std::string_view example = "'%%MatrixMarket matrix coordinate real general'";
  auto line = file_.next_line();
  while (line && !is_matrix_market_banner(*line)) line = file_.next_line();
  if (!line) {
    file_.fail_at(1, "there is no Matrix Market banner; start the file with one like {}", example);
  }
  const std::string banner = lowered(line->substr(line->find_first_not_of('%')));
  split_words(banner, words_);
  if (words_.size() < 5 || words_[1] != "matrix") {
    file_.fail("the banner is not that of a matrix; write it like {}", example);
  }
  header_.layout = keyword<Layout>(file_, words_[2], {"coordinate", "array"});
  header_.by_columns = header_.layout == Layout::array;
  header_.values = keyword<Values>(file_,
                                   words_[3] == "double"             ? "real"
                                   : words_[3] == "unsigned-integer" ? "integer"
                                                                     : words_[3],
                                   {"real", "integer", "complex", "pattern"});
  header_.symmetry =
      keyword<Symmetry>(file_, words_[4], {"general", "symmetric", "skew-symmetric", "hermitian"});
  banner_ = fmt::format("{} {} {}", words_[2], words_[3], words_[4]);
  header_.kind = fmt::format("Matrix Market ({})", banner_);
  if (header_.layout == Layout::array && header_.values == Values::pattern) {
    file_.fail("an array file cannot be a pattern; use coordinate, or give the type of the values");
  }
}

// Network Repository has files whose only size line is their last comment, at times in KONECT's
// order.
std::vector<Index> MatrixMarketReader::sizes_in_comment() {
  const TextFile::Position here = file_.position();
  std::vector<Index> sizes;
  auto line = file_.next_line();
  for (; line && line->starts_with('%'); line = file_.next_line()) {
    split_words(line->substr(std::min(line->find_first_not_of('%'), line->size())), words_);
    sizes.clear();
    for (const std::string_view word : words_) sizes.push_back(parse_integer(word).value_or(-1));
  }
  file_.move_to(here);
  if (!line || sizes.size() != 3 || std::ranges::min(sizes) < 0) return {};
  const tcu::Count rows = file_.lines_left_without("%");
  split_words(*line, words_);
  if (words_.size() == 3 && parse_integer(words_[2]) == rows - 1) return {};
  if (sizes[2] != rows) std::rotate(sizes.begin(), sizes.begin() + 1, sizes.end());
  return sizes[2] == rows ? sizes : std::vector<Index>();
}

void MatrixMarketReader::read_size() {
  const bool coordinate = header_.layout == Layout::coordinate;
  std::vector<Index> sizes = coordinate ? sizes_in_comment() : std::vector<Index>();
  if (sizes.empty() && next_row()) {
    for (const std::string_view word : words_) sizes.push_back(parse_integer(word).value_or(-1));
  }
  if (sizes.size() != (coordinate ? 3U : 2U) || std::ranges::min(sizes) < 0) {
    file_.fail("the size line is missing or malformed; write 'rows columns{}' as whole numbers",
               coordinate ? " entries" : "");
  }
  const auto [rows, cols] = header_.shape = {sizes[0], sizes[1]};
  if (rows == 0 || cols == 0) file_.fail("the matrix is empty; give at least one row and column");
  if (header_.symmetry != Symmetry::general && rows != cols) {
    file_.fail("a {} matrix has no symmetry; correct the size, or say 'general'",
               to_string(header_.shape));
  }

  if (coordinate) {
    header_.stored = sizes[2];
  } else if (__builtin_mul_overflow(rows, cols, &header_.stored)) {
    file_.fail("the number of entries does not fit in 64 bits; correct the size line");
  } else if (header_.symmetry != Symmetry::general) {
    header_.stored = (header_.stored - rows) / 2;
    // SciPy writes the zeros on the diagonal of a complex skew-symmetric matrix, which others leave
    // out.
    has_diagonal_ = header_.symmetry != Symmetry::skew_symmetric ||
                    file_.lines_left_without("%") - rows == header_.stored;
    if (has_diagonal_) header_.stored += rows;
  }
}

inline bool MatrixMarketReader::next_plain(PlainLines& lines, Entry& entry) {
  if (entries_read_ == header_.stored) return false;
  const bool coordinate = header_.layout == Layout::coordinate;
  if (coordinate && !(lines.whole(entry.row) && lines.separator(' ') && lines.whole(entry.col) &&
                      --entry.row >= 0 && entry.row < header_.shape.rows && --entry.col >= 0 &&
                      entry.col < header_.shape.cols)) {
    return false;
  }
  if (header_.values != Values::pattern) {
    double real = 0;
    double imaginary = 0;
    if (coordinate && !lines.separator(' ')) return false;
    if (header_.values == Values::integer ? !lines.whole(entry.whole) : !lines.real(real))
      return false;
    if (header_.values == Values::complex && !(lines.separator(' ') && lines.real(imaginary)))
      return false;
    entry.value = {header_.values == Values::integer ? static_cast<double>(entry.whole) : real,
                   imaginary};
  }
  if (stray_values_ > 0 && (stray_values_ > 1 || !lines.separator(' ') || !lines.numeral()))
    return false;
  if (!lines.end_line()) return false;
  ++entries_read_;
  if (!coordinate) take_place(entry);
  return true;
}

bool MatrixMarketReader::next(Entry& entry) {
  entry = {};
  if (PlainLines lines(file_); next_plain(lines, entry)) return true;
  return next_with_care(entry);
}

void MatrixMarketReader::read_positions(std::vector<std::pair<Index, Index>>& positions) {
  reserve_in_large_pages(positions,
                         static_cast<std::size_t>(std::min(header_.stored, file_.lines())));
  for (Entry entry;; positions.emplace_back(entry.row, entry.col)) {
    for (PlainLines lines(file_); next_plain(lines, entry);)
      positions.emplace_back(entry.row, entry.col);
    if (!next_with_care(entry)) return;
  }
}

void MatrixMarketReader::take_place(Entry& entry) {
  entry.row = row_;
  entry.col = col_;
  if (++row_ == header_.shape.rows) row_ = first_stored_row(++col_);
}

bool MatrixMarketReader::next_with_care(Entry& entry) {
  const bool more = next_row();
  if (more && entries_read_ == header_.stored) {
    file_.fail("there are more entries than the {} declared; correct the size line",
               header_.stored);
  }
  if (!more && entries_read_ < header_.stored) {
    file_.fail(
        "the file ends early, with {} entries declared and {} found; get the whole file, or "
        "correct the size line",
        header_.stored, entries_read_);
  }
  if (!more) {
    numerals_.refuse_ambiguity();
    return false;
  }
  ++entries_read_;

  const std::size_t indices = header_.layout == Layout::coordinate ? 2 : 0;
  const std::size_t numbers = indices + (header_.values == Values::pattern   ? stray_values_
                                         : header_.values == Values::complex ? 2
                                                                             : 1);
  if (words_.size() != numbers) {
    file_.fail("an entry of a '{}' file has {} numbers, not {}; correct the line or the banner",
               banner_, numbers, words_.size());
  }

  if (header_.layout == Layout::coordinate) {
    entry.row = index(words_[0], "row", header_.shape.rows);
    entry.col = index(words_[1], "column", header_.shape.cols);
  } else {
    take_place(entry);
  }
  read_value(indices, entry);
  return true;
}

bool MatrixMarketReader::next_row() {
  const auto line = file_.next_line_without("%");
  if (line) split_words(*line, words_);
  return line.has_value();
}

Index MatrixMarketReader::index(std::string_view word, std::string_view axis, Index size) const {
  const Index number = parse_integer(word).value_or(0);
  if (number < 1 || number > size) {
    file_.fail("{} {} is not one of 1 to {}; correct the entry or the size line", axis,
               in_quotes(word), size);
  }
  return number - 1;
}

double MatrixMarketReader::real(std::string_view word) {
  Entry entry;
  if (numerals_.read(word, entry) == Values::complex)
    file_.fail("{} is complex; say 'complex' in the banner, and give two numbers", in_quotes(word));
  return entry.value.real();
}

void MatrixMarketReader::read_value(std::size_t first_word, Entry& entry) {
  const auto is_unknown = [](std::string_view word) {
    return Numerals::is_infinite(word) || lowered(word).ends_with("nan") || word == "NA";
  };
  if (use_ == Use::weights && first_word > 0 && is_unknown(words_.back())) return;
  if (header_.values == Values::real) entry.value = real(words_[first_word]);
  if (header_.values == Values::complex) {
    entry.value = {real(words_[first_word]), real(words_[first_word + 1])};
  }
  if (header_.values == Values::integer) {
    const auto whole = parse_whole(words_[first_word]);
    if (!whole) {
      file_.fail("{} is not a 64-bit integer; correct it, or say 'real' in the banner",
                 in_quotes(words_[first_word]));
    }
    entry.whole = *whole;
    entry.value = static_cast<double>(*whole);
  }
}

// An array file goes down the columns, of which a symmetric one stores the lower part only.
Index MatrixMarketReader::first_stored_row(Index col) const {
  if (header_.symmetry == Symmetry::general) return 0;
  return has_diagonal_ ? col : col + 1;
}

}  // namespace tandem::experiments
