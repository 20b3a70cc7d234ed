#include <tandem/experiments/formats/matrices/numerals.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace tandem::experiments {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

/// As 1,234 and 12,345,678 are, with `mark` for the comma.
bool is_grouped(std::string_view text, char mark) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.size() % 4 == 0 || text.size() < 5 || text.starts_with('0')) return false;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const bool at_mark = (text.size() - k) % 4 == 0;
    if (at_mark ? text[k] != mark : decimal_digits.find(text[k]) == std::string_view::npos)
      return false;
  }
  return true;
}

/// As Python, NumPy, MATLAB, R and Excel write them: 1+2j, (1-2j), 3i.
std::optional<tcu::Complex> parse_complex(std::string text) {
  std::erase(text, ' ');
  if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
  if (text.empty() || std::string_view("ijIJ").find(text.back()) == std::string_view::npos)
    return std::nullopt;
  text.pop_back();
  if (const std::size_t signs = text.find("+-"); signs != std::string::npos) text.erase(signs, 1);
  std::size_t split = 0;
  for (std::size_t k = 1; k < text.size(); ++k) {
    const bool in_exponent = std::string_view("eEdD").find(text[k - 1]) != std::string_view::npos;
    if ((text[k] == '+' || text[k] == '-') && !in_exponent) split = k;
  }
  if (split > 0 && split + 1 == text.size()) text += '1';
  const auto real = split == 0 ? std::optional(0.0) : parse_real(text.substr(0, split));
  const auto imaginary = parse_real(text.substr(split));
  return real && imaginary ? std::optional(tcu::Complex(*real, *imaginary)) : std::nullopt;
}

}  // namespace

bool Numerals::is_meant(std::string_view text) {
  static const std::vector<std::string_view> missing{"nan",  "inf",  "infinity", "na",   "n/a",
                                                     "null", "none", "?",        "true", "false"};
  // "2024 results" is a title, but "1.5x" is a slip.
  const std::string last_word = lowered(text.substr(std::min(text.rfind(' '), text.size())));
  if (last_word.size() > 3 && last_word[1] >= 'a' && last_word[1] <= 'z') return false;
  return text.find_first_of("0123456789+-.,(#") == 0 || text.starts_with("−") || is_dash(text) ||
         std::find(missing.begin(), missing.end(), lowered(text)) != missing.end();
}

bool Numerals::is_dash(std::string_view text) {
  if (text.empty()) return false;
  for (const std::string_view dash : {"-", "‐", "‑", "‒", "–", "—", "―", "−"}) {
    while (text.starts_with(dash)) text.remove_prefix(dash.size());
  }
  return text.empty();
}

bool Numerals::is_infinite(std::string_view text) {
  const std::string word = lowered(text.substr(text.find_first_of("+-") == 0 ? 1 : 0, 9));
  return word == "inf" || word == "infinity";
}

std::string Numerals::plain(std::string_view text) {
  std::string number(text);
  for (std::size_t at = 0; (at = number.find("−", at)) != std::string::npos;)
    number.replace(at, 3, 1, '-');
  const std::size_t last = number.find_last_of(".,");
  if (last == std::string::npos) return number;

  const std::optional<char> told = file_.reading().decimal;
  const char mark = told.value_or(number[last]);
  const char other = mark == '.' ? ',' : '.';
  const bool has_both = number.find(other) != std::string::npos;
  if (has_both) {
    if (!is_grouped(std::string_view(number).substr(0, number.find(mark)), other))
      return std::string(text) + '?';
    std::erase(number, other);
  }
  if (mark_ == other) {
    file_.fail(
        "{} and line {}'s {} have different decimal marks; if one groups thousands, give --decimal "
        "point or --decimal comma",
        in_quotes(text), first_line_, in_quotes(first_use_));
  }
  if (std::exchange(mark_, mark) == 0)
    std::tie(first_use_, first_line_) = std::pair(text, file_.line_number());
  surely_decimal_ = surely_decimal_ || told || has_both || !is_grouped(number, mark);
  std::replace(number.begin(), number.end(), ',', '.');
  return number;
}

MatrixReader::Values Numerals::read(std::string_view text, MatrixReader::Entry& entry) {
  if (text.starts_with('(') && text.ends_with(')')) {
    const std::string_view inside = text.substr(1, text.size() - 2);
    const std::vector<std::string_view> parts = split_list(inside);
    if (parts.size() == 2 && parse_real(parts[0]) && parse_real(parts[1])) {
      has_pair_ = true;
      surely_pairs_ = surely_pairs_ || file_.reading().decimal ||
                      !is_grouped(inside.substr(0, inside.find('.')), ',');
      entry.value = {*parse_real(parts[0]), *parse_real(parts[1])};
      return MatrixReader::Values::complex;
    }
  }
  if (const std::string word = use_ == Use::weights && text.size() <= 5 ? lowered(text) : "";
      word == "true" || word == "false") {
    entry.value = static_cast<double>(entry.whole = word == "true" ? 1 : 0);
    return MatrixReader::Values::integer;
  }
  if (use_ == Use::weights && is_infinite(text)) {
    entry.value = HUGE_VAL;
    return MatrixReader::Values::real;
  }
  const std::string number = plain(text);
  if (const auto whole = parse_integer(number)) {
    entry.whole = *whole;
    entry.value = static_cast<double>(*whole);
    return MatrixReader::Values::integer;
  }
  if (const auto real = parse_real(number)) {
    entry.value = *real;
    return MatrixReader::Values::real;
  }
  if (const auto complex = parse_complex(number)) {
    entry.value = *complex;
    return MatrixReader::Values::complex;
  }
  if (is_dash(text))
    file_.fail(
        "{} is read only on the diagonal of an adjacency matrix; write a number, and 0 if that is "
        "meant",
        in_quotes(text));
  const bool grouped = is_grouped(text, ',') || is_grouped(text, '.');
  file_.fail("{} is not a finite number in the range of a double; {}", in_quotes(text),
             grouped ? "if its marks group thousands, give --decimal point or --decimal comma"
                     : "write it like -1.5 or 2e-3");
}

void Numerals::refuse_ambiguity() const {
  if (has_pair_ && !surely_pairs_) {
    file_.fail_at(0,
                  "a cell like (1,234) may be a complex number or a negative amount; write it with "
                  "a minus, or give --decimal point if it is complex");
  }
  if (mark_ == 0 || surely_decimal_ || (mark_ == '.' && !point_is_foreign_)) return;
  file_.fail_at(first_line_,
                "the mark in {} may be a decimal one, or may group thousands; give --decimal point "
                "or --decimal comma",
                in_quotes(first_use_));
}

}  // namespace tandem::experiments
