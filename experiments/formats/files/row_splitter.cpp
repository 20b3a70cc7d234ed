#include <tandem/experiments/formats/files/row_splitter.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <array>

namespace tandem::experiments {
namespace {

constexpr std::string_view blanks = " \t";

std::string outside_quotes(std::string_view row) {
  std::string outside;
  bool quoted = false;
  for (std::size_t k = 0; k < row.size(); ++k) {
    const char c = row[k];
    const bool escaped = quoted && row[k - 1] == '\\' && row.find_first_of(",;\t", k) != k + 1;
    if (c == '"' && !escaped) quoted = !quoted;
    outside += quoted ? '"' : c;
  }
  return outside;
}

std::string_view separators_of(std::string_view first_row) {
  std::string row = outside_quotes(trimmed(first_row));
  row.resize(std::min(row.find(" # "), row.size()));
  std::vector<std::string_view> words;
  split_words(row, words);
  if (words.size() >= 2 && parse_integer(words[0]) && parse_integer(words[1])) return blanks;
  for (const std::string_view separator : {"\t", ";"}) {
    if (row.find(separator) != std::string::npos) return separator;
  }
  // In "oak elm 0,5" the comma is a decimal one.
  const auto is_decimal = [](std::string_view word) {
    std::string number(word);
    std::replace(number.begin(), number.end(), ',', '.');
    return parse_real(number).has_value();
  };
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (words[k].find(',') != std::string_view::npos && (k < 2 || !is_decimal(words[k])))
      return ",";
  }
  return blanks;
}

bool is_complex(std::string_view word) {
  return word.find_first_of("ij") + 1 == word.size() || word.find("j)") + 2 == word.size();
}

/// From a row of numbers, with what is in quotes or parentheses masked.
char separator_of_numbers(const std::string& outside, std::optional<char> decimal) {
  const auto has = [&](std::string_view piece) { return outside.find(piece) != std::string::npos; };
  if (has(";")) return ';';
  std::vector<std::string_view> words;
  split_words(outside, words);
  // In "1,5 2,5" the commas are decimal ones. In "1, 5" and "North Sea,1,5" they are not.
  const bool parts_fields =
      words.size() == 1 || std::ranges::any_of(words, [](std::string_view word) {
        const std::size_t comma = word.find(',');
        return comma != std::string_view::npos &&
               (comma == 0 || comma + 1 == word.size() ||
                (word.rfind(',') != comma && !is_complex(word)) || word[comma - 1] < '0' ||
                word[comma - 1] > '9' || word.find('.') != std::string_view::npos);
      });
  if (has(",") && parts_fields && decimal != ',' && !(has("\t") && !has(",\t"))) return ',';
  // Only tabs show an empty cell, or keep a name of two words whole.
  const bool aligned = has("\t\t") || has("\t ") || has(" \t");
  return has("\t") && !aligned ? '\t' : ' ';
}

/// Where the quote at the front of `text` is closed. With `escapes`, \" is a quote, as R writes it.
std::size_t closing_quote(std::string_view text, bool escapes, std::string* field = nullptr) {
  for (std::size_t k = 1; k < text.size(); ++k) {
    const std::string_view two = text.substr(k, 2);
    if (two == "\"\"" || (escapes && two == "\\\"")) {
      ++k;
    } else if (text[k] == '"') {
      return k;
    }
    if (field != nullptr && two != "\r\n") *field += text[k];
  }
  return std::string_view::npos;
}

/// The same, if the field ends there.
std::size_t end_of_quoted(std::string_view text) {
  for (const bool escapes : {false, true}) {
    const std::size_t close = closing_quote(text, escapes);
    if (close != std::string_view::npos &&
        (close + 1 == text.size() || text.substr(close + 1, 1).find_first_of(",;\t \r\n") == 0))
      return close;
  }
  return std::string_view::npos;
}

/// For each cell between tabs, whether it is filled.
std::vector<bool> filled_cells(std::string_view line) {
  std::vector<bool> filled{false};
  for (const char c : line) {
    if (c == '\t') filled.push_back(false);
    if (c != '\t' && c != ' ' && c != '\r') filled.back() = true;
  }
  return filled;
}

/// Whether two tabs in `row`, or one at its start, mark an empty cell and do not just align it. A
/// line next to it in `text` then has as many tabs, and fills that cell.
bool has_empty_cell(std::string_view row, std::string_view text) {
  if (!row.starts_with('\t') && row.find("\t\t") == std::string_view::npos) return false;
  if (std::less<>()(row.data(), text.data()) ||
      std::less<>()(text.data() + text.size(), row.data() + row.size()))
    return false;
  const std::vector<bool> own = filled_cells(row);
  const auto fills_more = [&](std::string_view line) {
    const std::vector<bool> other = filled_cells(line);
    return !line.starts_with('#') && !line.starts_with('%') && other.size() == own.size() &&
           !std::equal(own.begin(), own.end(), other.begin(), std::greater_equal<>());
  };
  const auto start = static_cast<std::size_t>(row.data() - text.data());
  const std::string_view above = text.substr(0, std::max<std::size_t>(start, 1) - 1);
  const std::string_view below = text.substr(std::min(text.find('\n', start), text.size() - 1) + 1);
  return fills_more(above.substr(above.rfind('\n') + 1)) ||
         fills_more(below.substr(0, below.find('\n')));
}

}  // namespace

bool starts_with_failed_formula(std::string_view text) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  return text.starts_with('#') &&
         std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

std::string_view whole_row(TextFile& file) {
  const char* const end = file.text().data() + file.text().size();
  for (std::size_t at = 0; (at = file.untrimmed_line().find('"', at)) != std::string_view::npos;
       ++at) {
    const char* const quote = file.untrimmed_line().data() + at;
    if (at > 0 && std::string_view(",;\t ").find(quote[-1]) == std::string_view::npos) continue;
    const std::size_t close = end_of_quoted({quote, end});
    if (close == std::string_view::npos) break;
    file.join_lines_up_to(quote + close);
    at += close;
  }
  return file.untrimmed_line();
}

RowSplitter::RowSplitter(std::string_view first_row) : separators_(separators_of(first_row)) {}

RowSplitter::RowSplitter(char mark)
    : separators_(mark == '\t'  ? "\t"
                  : mark == ',' ? ","
                  : mark == ';' ? ";"
                                : blanks) {}

RowSplitter RowSplitter::for_numbers(std::string_view row, std::optional<char> decimal) {
  std::string outside = outside_quotes(trimmed(row));
  for (bool inside = false; char& c : outside) {
    inside = c == '(' || (inside && c != ')');
    if (inside && (c == ',' || c == ' ')) c = '0';
  }
  RowSplitter splitter(separator_of_numbers(outside, decimal));
  splitter.keeps_pairs_ = true;
  return splitter;
}

std::string_view RowSplitter::separator_name() const {
  if (separators_ == blanks) return "blanks";
  if (separators_ == "\t") return "tabs";
  return separators_ == "," ? "commas" : "semicolons";
}

const char* RowSplitter::split(std::string_view row, bool escapes,
                               std::vector<std::string>& fields) const {
  fields.clear();
  while (!row.empty()) {
    row.remove_prefix(
        std::min(row.find_first_not_of(separators_ == "\t" ? " " : blanks), row.size()));
    const bool quoted = row.starts_with('"');
    std::string inside;
    if (quoted) {
      const std::size_t close = closing_quote(row, escapes, &inside);
      if (close == std::string_view::npos) return "a quote is not closed; close it";
      row.remove_prefix(close + 1);
    }
    const std::size_t pair =
        keeps_pairs_ && row.starts_with('(') ? row.substr(0, 99).find(')') + 1 : 0;
    const std::size_t end = std::min(row.find_first_of(separators_, pair), row.size());
    const std::string_view rest = trimmed(row.substr(0, end));
    if (rest.find('\n') != std::string_view::npos)
      return "a quote inside a field is not closed; quote the whole field";
    if (separators_ == blanks && rest == "#") break;
    if (quoted && !rest.empty()) return "text follows a closing quote; quote the whole field";
    fields.emplace_back(quoted ? trimmed(inside) : rest);
    row.remove_prefix(std::min(end + 1, row.size()));
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return nullptr;
}

std::vector<std::string> RowSplitter::split(std::string_view row, const TextFile& file) const {
  if (separators_ == blanks && has_empty_cell(row, file.text())) {
    RowSplitter at_tabs = *this;
    at_tabs.separators_ = "\t";
    return at_tabs.split(row, file);
  }
  std::vector<std::string> fields;
  // Only one way of reading \" leaves the quotes of a row in pairs.
  if (row.find("\\\"") != std::string_view::npos && split(row, true, fields) == nullptr)
    return fields;
  if (const char* const fault = split(row, false, fields)) file.fail(fault);
  return fields;
}

std::vector<std::string> RowSplitter::split_phrases(std::string_view row, const Joins& joins,
                                                    const TextFile& file) {
  const std::string outside = outside_quotes(row);
  std::vector<std::string_view> words;
  split_words(outside, words);
  words.erase(std::ranges::find(words, "#"), words.end());
  std::string tabbed;
  bool in_brackets = false;
  std::string_view left;
  for (const std::string_view word : words) {
    if (!left.empty()) {
      const auto gap = static_cast<std::size_t>(word.data() - left.data()) - left.size();
      const bool joined = in_brackets || word.find_first_of("([") == 0 || joins(left, gap, word);
      tabbed += joined && !left.ends_with('"') && !word.starts_with('"') ? ' ' : '\t';
    }
    tabbed += row.substr(static_cast<std::size_t>(word.data() - outside.data()), word.size());
    if (const std::size_t last = word.find_last_of("()[]"); last != std::string_view::npos)
      in_brackets = word[last] == '(' || word[last] == '[';
    left = word;
  }
  return RowSplitter('\t').split(tabbed, file);
}

}  // namespace tandem::experiments
