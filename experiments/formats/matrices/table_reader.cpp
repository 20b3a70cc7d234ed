#include <tandem/experiments/formats/matrices/table_reader.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

namespace tandem::experiments {
namespace {

using Strings = std::vector<std::string>;

constexpr std::int64_t most_titles = 20;

/// The next line with a cell, untrimmed. A lone "" is the empty cell of a table of one column.
std::optional<std::string_view> next_filled(TextFile& file) {
  while (const auto line = file.next_line_without("%")) {
    if (line->starts_with('#') && !starts_with_failed_formula(*line)) continue;
    if (*line == "\"\"") file.fail("its cell is empty; fill it, with 0 if that is meant");
    if (line->find_first_not_of(",; \t\"") != std::string_view::npos) return whole_row(file);
  }
  return std::nullopt;
}

bool all_meant(Strings::const_iterator first, Strings::const_iterator last) {
  return first != last && std::all_of(first, last, Numerals::is_meant);
}

/// What is wrong with a row that has a label, and numbers in all other cells but one.
std::optional<std::string> odd_cell(const Strings& cells) {
  if (cells.size() <= 3) return std::nullopt;
  const auto odd = std::find_if_not(cells.begin() + 1, cells.end(), Numerals::is_meant);
  if (odd == cells.end() || !std::all_of(odd + 1, cells.end(), Numerals::is_meant))
    return std::nullopt;
  return fmt::format(
      "the row of {} has {} among its numbers; fill that cell, with 0 if that is meant, or remove "
      "its column",
      in_quotes(cells.front()), odd->empty() ? "an empty cell" : in_quotes(*odd));
}

/// An empty corner starts a header, even one of numbers.
bool starts_with_value(const Strings& cells) {
  return !cells.empty() && (all_meant(cells.begin(), cells.end()) || parse_real(cells.front()));
}

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// From 0 or from 1.
bool counts_up(const Strings& cells) {
  for (std::size_t k = cells.front() == "1" ? 1 : 0; const std::string& cell : cells) {
    if (cell != std::to_string(k++)) return false;
  }
  return true;
}

}  // namespace

TableReader::TableReader(TextFile& file, Use use) : file_(file), use_(use) {
  find_first_row();
  find_index();
  numerals_.emplace(file, splitter_.separator() == ';', use);
  survey();
  describe();
  file_.move_to(first_row_);
  cells_.clear();
}

bool TableReader::next_row() {
  const auto line = next_filled(file_);
  if (line) cells_ = splitter_.split(*line, file_);
  return line.has_value();
}

void TableReader::find_first_row() {
  std::string_view above;
  std::string fault =
      "has no rows of numbers at its start; give a table, or --input-format for another format";
  for (;; ++titles_) {
    first_row_ = file_.position();
    const auto line = next_filled(file_);
    if (!line || titles_ > most_titles) file_.fail_at(0, fault);
    splitter_ = RowSplitter::for_numbers(*line, file_.reading().decimal);
    if (std::ranges::count(*line, '"') % 2 == 0) {
      const Cells cells = splitter_.split(*line, file_);
      if (file_.reading().skip_lines != 0 && labels_by_numbers(cells)) {
        first_row_ = file_.position();
        std::ignore = next_row();
        first_value_ = 1;
        ++titles_;
        return take_header(*line, cells_);
      }
      if (file_.reading().skip_lines == 0 || starts_with_value(cells))
        return take_header(above, cells);
      if (starts_with_label(cells)) {
        first_value_ = 1;
        return take_header(above, cells);
      }
      if (const auto odd = odd_cell(cells)) fault = *odd;
    }
    above = *line;
  }
}

// Numbers head the columns if a word or nothing stands in the corner, and the rows start with the
// same numbers; or with 0 or 1, under numbers that count from there.
bool TableReader::labels_by_numbers(const Cells& cells) {
  if (cells.size() < 2 || cells.front().empty() || !is_digits(cells.back())) return false;
  const bool has_corner = !Numerals::is_meant(cells.front());
  const Cells labels(cells.begin() + (has_corner ? 1 : 0), cells.end());
  const TextFile::Position here = file_.position();
  Cells starts;
  while (starts.size() < 2 && next_row() && cells_.size() == labels.size() + 1)
    starts.push_back(cells_.front());
  file_.move_to(here);
  if (starts.empty() || labels.size() < 2 || !std::ranges::all_of(labels, is_digits)) return false;
  return std::equal(starts.begin(), starts.end(), labels.begin()) ||
         (counts_up(labels) && counts_up(starts));
}

// pandas and R put their index under such a name once it has been read back and saved again.
void TableReader::find_index() {
  if (!column_labels_.empty() && first_value_ == 1 && column_labels_.front() == "Unnamed: 0")
    file_.fail_at(first_row_.lines_passed,
                  "there are two columns of pandas' index; save the table with index=False");
  if (first_value_ == 1 || column_labels_.size() < 2 ||
      !is_listed(lowered(column_labels_.front()), "id,index,idx,row,unnamed: 0"))
    return;
  Cells starts;
  for (file_.move_to(first_row_); next_row() && !cells_.empty();) starts.push_back(cells_.front());
  if (column_labels_.front() != "Unnamed: 0" && (starts.size() < 2 || !counts_up(starts))) return;
  first_value_ = 1;
  column_labels_.erase(column_labels_.begin());
}

// A word before numbers is a label if the next row has one too.
bool TableReader::starts_with_label(const Cells& cells) {
  if (cells.empty() || cells.front().empty() || !all_meant(cells.begin() + 1, cells.end()))
    return false;
  const TextFile::Position here = file_.position();
  const bool is_last = !next_row();
  file_.move_to(here);
  if (is_last || cells_.size() != cells.size()) return is_last;
  if (!Numerals::is_meant(cells_.front())) return true;
  file_.fail(
      "{} stands where the next row has a number; correct it, or if this row is a header, give "
      "--skip-lines {}",
      in_quotes(cells.front()), file_.line_number());
}

void TableReader::take_header(std::string_view line, const Cells& first_row) {
  if (line.empty() || std::ranges::count(line, '"') % 2 != 0) return;
  Cells labels = splitter_.split(line, file_);
  // Under a header of one column, "about 1.5" is a spoilt value.
  const bool has_digit = line.find_first_of("0123456789") != std::string_view::npos ||
                         line.find("\xEF\xBC") != std::string_view::npos;
  if (first_row.size() == 1 && titles_ > 1 && has_digit) {
    file_.fail_at(first_row_.lines_passed,
                  "{} is not a number; correct it, or if it is a header, give --skip-lines {}",
                  in_quotes(line), first_row_.lines_passed);
  }
  const bool corner = !labels.empty() && labels.front().empty();
  // R leaves out the corner, and quotes the labels.
  const bool is_r =
      trimmed(line).starts_with('"') ||
      (labels.size() > 1 && (labels[0] == "V1" || labels[0] == "X1" ||
                             (splitter_.separator() == '\t' && is_digits(first_row[0]))));
  const bool no_corner =
      labels.size() + 1 == first_row.size() && (first_value_ == 1 || is_r) && !corner;
  if (corner && labels.size() != first_row.size()) {
    file_.fail(
        "this row has {} cells, and the one above has {} of which the first is empty; fill that "
        "cell, or if it is a header, give --skip-lines {}",
        first_row.size(), labels.size(), file_.line_number() - 1);
  }
  if (labels.size() != first_row.size() && !no_corner) return;
  if (corner || no_corner) first_value_ = 1;
  if (!no_corner && first_value_ == 1) labels.erase(labels.begin());
  column_labels_ = std::move(labels);
  --titles_;
}

void TableReader::fail_ragged(std::size_t cells, std::int64_t line) const {
  const bool maybe_decimal = std::max(cells_.size(), cells) == 2 && !file_.reading().decimal &&
                             splitter_.separator() == ',';
  file_.fail("this row has {} cells but line {} has {}; {}", cells_.size(), line, cells,
             maybe_decimal ? "if the commas are decimal ones, give --decimal comma"
                           : "fill every cell, or give --skip-lines for a title");
}

MatrixReader::Values TableReader::read_cell(tcu::Index row, std::size_t cell, Entry& entry) {
  if (cells_[cell].empty())
    file_.fail("cell {} is empty; fill it, with 0 if that is meant", cell + 1);
  const bool is_no_loop = use_ == Use::weights &&
                          cell == first_value_ + static_cast<std::size_t>(row) &&
                          Numerals::is_dash(cells_[cell]);
  dashes_ += is_no_loop ? 1 : 0;
  return numerals_->read(is_no_loop ? std::string_view("0") : cells_[cell], entry);
}

void TableReader::survey() {
  file_.move_to(first_row_);
  header_.values = Values::integer;
  header_.may_be_decimal_commas =
      splitter_.separator() == ',' && !file_.reading().decimal && column_labels_.empty();
  Cells first;
  std::int64_t first_line = 0;
  for (Entry entry; next_row(); ++header_.shape.rows) {
    if (first_line == 0) std::tie(first, first_line) = std::pair(cells_, file_.line_number());
    if (cells_.size() != first.size() || cells_.size() <= first_value_)
      fail_ragged(first.size(), first_line);
    if (first_value_ == 1) row_labels_.push_back(cells_.front());
    for (std::size_t k = first_value_; k < cells_.size(); ++k) {
      const Values kind = read_cell(header_.shape.rows, k, entry);
      if (kind == Values::complex || header_.values == Values::integer) header_.values = kind;
    }
    header_.may_be_decimal_commas =
        header_.may_be_decimal_commas && cells_.size() == 2 && parse_integer(cells_[0]) &&
        is_digits(cells_[1].substr(0, cells_[1].find_first_of("eEdD"))) &&
        file_.untrimmed_line().find(", ") == std::string_view::npos;
  }
  numerals_->refuse_ambiguity();
  header_.shape.cols = std::ssize(first) - static_cast<tcu::Index>(first_value_);
  header_.stored = header_.shape.rows * header_.shape.cols;
  refuse_numbered_header(first, first_line);
  refuse_false_corner(first_line);
  refuse_doubtful_dashes(first, first_line);
}

// Without labels, a lone dash may be a missing weight, and the first may be a header's corner.
void TableReader::refuse_doubtful_dashes(const Cells& first_row, std::int64_t line) const {
  if (dashes_ == 0 || first_value_ == 1) return;
  if (dashes_ != header_.shape.rows)
    file_.fail_at(0, "only a part of its diagonal has dashes; write 0 for them if that is meant");
  if (!file_.reading().skip_lines && column_labels_.empty() && first_row.size() > 2 &&
      first_row.back() != "1" && counts_up({first_row.begin() + 1, first_row.end()}))
    file_.fail_at(line,
                  "this row may number the columns; remove its dash if it does, or give "
                  "--skip-lines 0 if it is data");
}

// A first row with a hole looks like a header with a corner. A real one stands over an index.
void TableReader::refuse_false_corner(std::int64_t first_line) const {
  // Under words, it may have been filtered or sorted.
  if (!column_labels_.empty() && std::ranges::none_of(column_labels_, Numerals::is_meant) &&
      std::ranges::all_of(row_labels_, is_digits))
    return;
  for (std::size_t k = 1; k < row_labels_.size(); ++k) {
    const auto before = parse_real(row_labels_[k - 1]);
    const auto number = parse_real(row_labels_[k]);
    if (before && number && *number != *before + 1 && row_labels_ != column_labels_) {
      file_.fail_at(first_line - 1,
                    "its first cell is empty, but the column below is no index; fill that cell, or "
                    "if this row is a header, remove it and that column");
    }
  }
}

// pandas heads its columns 0, 1, 2 and so on, unless it is told not to.
void TableReader::refuse_numbered_header(const Cells& first_row, std::int64_t line) const {
  if (file_.reading().skip_lines || !column_labels_.empty() || first_row.size() < 2 ||
      splitter_.separator() == ' ')
    return;
  if (first_row.front() != "0" || !counts_up(first_row)) return;
  if (header_.values == Values::integer && header_.shape.rows != header_.shape.cols + 1) return;
  file_.fail_at(line,
                "this row counts from 0, and may be a header; give --skip-lines {} if it is, or "
                "--skip-lines 0 if it is data",
                line);
}

void TableReader::describe() {
  std::vector<std::string> ignored;
  if (titles_ > 0) ignored.emplace_back("a title");
  if (!column_labels_.empty())
    ignored.push_back(fmt::format("a header ({}{})", in_quotes(column_labels_.front()),
                                  column_labels_.size() > 1 ? ", ..." : ""));
  if (first_value_ == 1) ignored.emplace_back("a column of labels");
  if (dashes_ > 0) ignored.emplace_back("dashes on the diagonal");
  header_.kind = fmt::format("table split at {}{}{}{}", splitter_.separator_name(),
                             numerals_->has_decimal_commas() ? ", with decimal commas" : "",
                             ignored.empty() ? "" : ", ignoring ", fmt::join(ignored, " and "));
}

bool TableReader::next(Entry& entry) {
  if (next_cell_ >= cells_.size()) {
    if (!next_row()) return false;
    next_cell_ = first_value_;
    ++row_;
  }
  entry.row = row_;
  entry.col = static_cast<tcu::Index>(next_cell_ - first_value_);
  read_cell(row_, next_cell_++, entry);
  return true;
}

}  // namespace tandem::experiments
