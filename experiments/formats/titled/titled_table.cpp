#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/formats/titled/titled_table.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tandem::experiments {
namespace {

/// An empty row, or a line that is drawn under the header.
bool is_ruled_line(std::string_view line) {
  return line.find_first_not_of("-=_+|:*~,;\" \t") == std::string_view::npos;
}

/// Whether a digit comes right after a separator of any kind.
bool has_stray_figure(std::string_view line) {
  return std::ranges::adjacent_find(line, [](char x, char y) {
           return (x == ',' || x == ';' || x == '\t') && y >= '0' && y <= '9';
         }) != line.end();
}

/// The first text of a row, if at most an index stands before it.
std::string label_of_row(const TableCells& cells) {
  int figures = 0;
  for (const std::string& cell : cells) {
    if (is_figure(cell) && ++figures > 1) break;
    if (!cell.empty() && cell != "|" && !is_figure(cell)) return cell;
  }
  return "";
}

/// As "Total", "TOTAL:" and "Total (all layers)" do, and "total_proj" does not.
bool says_total(const std::string& label) {
  const std::string lower = lowered(label);
  return is_listed(lower.substr(0, lower.find_first_of(" :(")), "total,totals,subtotal") ||
         Title(label).is("grandtotal,subtotal");
}

/// A layer may have such a name too.
bool may_say_summary(const std::string& label) {
  return lowered(label).ends_with(" total") ||
         Title(label).is("sum,sums,all,overall,summary,mean,average,avg,median,geomean,min,max,Σ");
}

}  // namespace

TitledTable::TitledTable(Source& source, const Kind& kind)
    : file_(plain_text_of(source, kind.remedy)), kind_(kind) {
  const std::string_view first = file_.next_line().value_or("");
  if (first.starts_with('{') || first.starts_with("[{") || first.starts_with("[[") || first == "[")
    file_.fail_at(0, "this is not read, since it is JSON; {}", kind.remedy);
  file_.rewind();
  note_.ignore_options(file_.reading());
}

bool TitledTable::is_comment(std::string_view line) const {
  if (line.starts_with('%')) return !kind_.has_names || trimmed(line.substr(1, 1)).empty();
  return line.starts_with('#') && !starts_with_failed_formula(line) &&
         !(kind_.has_names && is_figure(line.substr(1, 1)));
}

void TitledTable::ignore_line(const std::string& kind, std::int64_t line) {
  note_.ignore(kind + " on line", std::to_string(line));
}

bool TitledTable::takes_header(std::string line, bool commented) {
  if (commented) line[line.find_first_of("#%")] = ' ';
  if (header_line_ > 0 && trimmed(line) == trimmed(header_)) {
    ignore_line("the header again", file_.line_number());
    return true;
  }
  const RowSplitter splitter(line);
  const TableCells cells = cells_if_any(line, splitter, file_);
  const auto figures = std::ranges::count_if(cells, is_figure);
  const Header found = figures > 1 ? Header::no : kind_.is_header(cells, splitter.separator());
  if (found == Header::no || (found == Header::perhaps && (figures > 0 || has_stray_figure(line))))
    return false;
  // A remark that names some columns must not take the place of the header.
  if (found < certainty_ && (commented || header_waits_ || kind_.has_names)) return false;
  if (commented && (found != Header::surely || (certainty_ == found && !header_is_comment_)))
    return false;
  if (header_waits_) ignore_line("text", header_line_);
  if (rows_ > 0 && header_line_ > 0 && kind_.has_names)
    note_.warn(
        fmt::format("line {} is taken as another header, and is no layer", file_.line_number()));
  header_ = line;
  header_line_ = file_.line_number();
  certainty_ = found;
  header_is_comment_ = commented;
  return header_waits_ = true;
}

bool TitledTable::is_text(std::string_view line) const {
  const RowSplitter splitter(header_line_ > 0 ? header_ : line);
  const TableCells cells =
      header_line_ > 0 ? splitter.split(line, file_) : cells_if_any(line, splitter, file_);
  const auto figures = std::ranges::count_if(cells, is_figure);
  if (cells.empty()) return !kind_.has_names || !has_stray_figure(line);
  if (figures == 0 && cells.size() < 4 && header_line_ == 0 && rows_ == 0) return true;
  if (figures == 0) return !has_stray_figure(line) && !starts_with_failed_formula(trimmed(line));
  // Above the header, a title may have a number among its words. Below it, so may a broken row.
  return header_line_ == 0 && rows_ == 0 && figures < 3 &&
         (splitter.separator() == ' ' || cells.size() < 4);
}

std::vector<std::string_view> TitledTable::rows_ahead(std::size_t most) {
  const TextFile::Position here = file_.position();
  std::vector<std::string_view> rows;
  while (const auto line = rows.size() < most ? file_.next_line() : std::nullopt) {
    if (is_comment(*line) || is_ruled_line(*line)) continue;
    const std::string_view row = whole_row(file_);
    const TableCells cells =
        cells_if_any(row, RowSplitter(header_line_ > 0 ? header_ : row), file_);
    if (std::ranges::count_if(cells, is_figure) < 3 || says_total(label_of_row(cells))) break;
    rows.push_back(row);
  }
  file_.move_to(here);
  return rows;
}

void TitledTable::find_columns(const std::vector<std::string_view>& rows) {
  const auto found = TitledColumns::of(header_, rows, kind_.phrase, file_);
  if (!found) {
    fail_in_header(
        "the words of this header do not show which title stands over which column; put commas "
        "between the titles and between the cells, and give every column a title");
  }
  if (titles().empty()) {  // What stands above the first header is no part of its table.
    if (numerals_) numerals_->refuse_ambiguity();
    numerals_.reset();
    sums_.clear();
    rows_ = 0;
  }
  columns_ = *found;
  if (!rows.empty() && columns_.may_have_slipped(rows[0], kind_.has_names ? 1 : 0, file_)) {
    note_.warn(fmt::format(
        "the cells do not stand under their titles, so they are paired by counting, which goes "
        "wrong if a title and a cell both have a blank; line {} is read as {}",
        file_.line_number(), fmt::join(columns_.cells_of(rows[0], file_), " | ")));
  }
  if (columns_.has_index()) note_.ignore("column", "of row numbers");
  header_waits_ = false;
  has_new_titles_ = true;
}

bool TitledTable::is_sum_of_rows_above() const {
  std::ptrdiff_t sums = 0;
  for (std::size_t k = 0; k < std::min(cells_.size(), sums_.size()); ++k) {
    const double value = value_of_cell(cells_[k]).value_or(0);
    const double rounding = value == std::floor(value) ? 1e-12 : 1e-4;
    if (is_figure(cells_[k]) && std::abs(value - sums_[k]) <= rounding * sums_[k]) ++sums;
  }
  return rows_ >= 2 && sums >= 3 && sums == std::ranges::count_if(cells_, is_figure);
}

bool TitledTable::is_summary() {
  const std::string label = label_of_row(cells_);
  if (rows_ == 0) labels_are_data_ = may_say_summary(label);
  const bool is_labelled = !labels_are_data_ && may_say_summary(label);
  const bool is_sum = is_sum_of_rows_above();
  if (is_labelled == is_sum) return is_sum;
  const auto next = rows_ahead(1);
  const bool is_last =
      next.empty() || may_say_summary(label_of_row(RowSplitter(next[0]).split(next[0], file_)));
  if (is_labelled && is_last && !lowered(label).ends_with(" total")) {
    file_.fail("the row {} may be a summary of those above; remove it, or rename it if it is data",
               in_quotes(label));
  }
  if (is_sum && is_last && (!kind_.has_names || cell(0).empty()))
    file_.fail("this row is the total of those above; remove it, or move it up if it is data");
  if (is_labelled || is_last)
    note_.warn(fmt::format("the row {} is counted, though it {} the total of those above",
                           in_quotes(is_labelled ? label : cell(0)), is_sum ? "is" : "may be"));
  return false;
}

std::optional<std::string_view> TitledTable::next_line_of_numbers() {
  while (const auto text = file_.next_line()) {
    if (is_comment(*text)) {
      if (!takes_header(std::string(file_.untrimmed_line()), true))
        ignore_line("the comment", file_.line_number());
      continue;
    }
    const std::string_view line = whole_row(file_);
    if (is_ruled_line(line) || takes_header(std::string(line), false)) continue;
    if (is_text(line)) {
      ignore_line("text", file_.line_number());
      continue;
    }
    if (text->starts_with('#') && kind_.has_names)
      note_.warn(
          "a row that starts with # and a digit is counted; for a comment, put a blank after the "
          "#");
    return line;
  }
  return std::nullopt;
}

bool TitledTable::next_row() {
  has_new_titles_ = false;
  while (const auto found = next_line_of_numbers()) {
    const std::string_view line = *found;
    const RowSplitter splitter(header_line_ > 0 ? header_ : line);
    cells_ = splitter.split(line, file_);
    if (says_total(label_of_row(cells_))) {
      ignore_line("the total", file_.line_number());
      continue;
    }
    if (header_waits_) {
      std::vector<std::string_view> rows = rows_ahead(200);
      rows.insert(rows.begin(), line);
      find_columns(rows);
    }
    if (header_line_ > 0) cells_ = columns_.cells_of(line, file_);
    if (is_summary()) {
      ignore_line("the total", file_.line_number());
      continue;
    }
    if (!numerals_) numerals_.emplace(file_, splitter.separator() == ';', Use::numbers);
    sums_.resize(std::max(sums_.size(), cells_.size()));
    for (std::size_t k = 0; k < cells_.size(); ++k)
      sums_[k] += value_of_cell(cells_[k]).value_or(0);
    ++rows_;
    return true;
  }
  if (header_waits_ && rows_ == 0) find_columns({});
  return false;
}

std::string TitledTable::title(std::size_t k) const {
  return k < titles().size() ? titles()[k] : "";
}

std::string TitledTable::cell(std::size_t k) const { return k < cells_.size() ? cells_[k] : ""; }

std::optional<double> TitledTable::number(std::size_t k) {
  if (!numerals_ || !is_figure(cell(k))) return std::nullopt;
  MatrixReader::Entry entry;
  numerals_->read(cell(k), entry);
  return entry.value.real();
}

void TitledTable::require_no_number_after(std::size_t used) const {
  const std::size_t k = std::max(used, titles().size());
  if (!is_figure(cell(k))) return;
  file_.fail(
      "the number {} in column {} has no title, so the row may have slipped; give that column a "
      "title in a header, and put a cell that has the separator in double quotes",
      in_quotes(cell(k)), k + 1);
}

void TitledTable::refuse_number(std::size_t k, std::string_view demand, std::string_view remedy) {
  const double value = number(k).value_or(0);
  if (value > 1 && value < 1000)
    remedy = "if its mark groups thousands, give --decimal point or --decimal comma";
  file_.fail("{}, and is {}; {}", demand, in_quotes(cell(k)), remedy);
}

void TitledTable::ignore_cell(std::size_t k) {
  if (cell(k).empty() || cell(k) == "|") return;
  note_.ignore("column", title(k).empty() ? std::to_string(k + 1) : in_quotes(title(k)));
}

void TitledTable::finish(std::string_view how, std::vector<std::string>& notes) {
  if (numerals_) numerals_->refuse_ambiguity();
  if (header_waits_) ignore_line("text", header_line_);
  note_.add_to(notes, file_.path(), how);
}

}  // namespace tandem::experiments
