#include <tandem/experiments/formats/row_splitter.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <algorithm>
#include <array>

namespace tandem::experiments {
namespace {

constexpr std::string_view blanks = " \t";

std::string outside_quotes(std::string_view row) {
  std::string outside;
  bool quoted = false;
  for (const char c : row) {
    if (c == '"') quoted = !quoted;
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

/// Takes a quoted field from the front of `row`.
std::string take_quoted(std::string_view& row, const TextFile& file) {
  std::string field;
  while (true) {
    const std::size_t close = row.find('"', 1);
    if (close == std::string_view::npos) file.fail("a quote is not closed; close it on this line");
    field += row.substr(1, close - 1);
    row.remove_prefix(close + 1);
    if (!row.starts_with('"')) return field;
    field += '"';
  }
}

}  // namespace

bool starts_with_failed_formula(std::string_view text) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  return text.starts_with('#') && std::any_of(errors.begin(), errors.end(), [&](const char* error) {
           return text.starts_with(error);
         });
}

RowSplitter::RowSplitter(std::string_view first_row) : separators_(separators_of(first_row)) {}

RowSplitter::RowSplitter(char mark)
    : separators_(mark == '\t'  ? "\t"
                  : mark == ',' ? ","
                  : mark == ';' ? ";"
                                : blanks) {}

RowSplitter RowSplitter::for_numbers(std::string_view row, std::optional<char> decimal) {
  const std::string outside = outside_quotes(trimmed(row));
  const auto has = [&](std::string_view piece) { return outside.find(piece) != std::string::npos; };
  if (has(";")) return RowSplitter(';');
  std::vector<std::string_view> words;
  split_words(outside, words);
  // In "1,5 2,5" the commas are decimal ones. In "1, 5" and "North Sea,1,5" they are not.
  const bool parts_fields =
      words.size() == 1 || std::any_of(words.begin(), words.end(), [](std::string_view word) {
        const std::size_t comma = word.find(',');
        return comma != std::string_view::npos &&
               (comma == 0 || comma + 1 == word.size() ||
                (word.rfind(',') != comma && !is_complex(word)) || word[comma - 1] < '0' ||
                word[comma - 1] > '9' || word.find('.') != std::string_view::npos);
      });
  if (has(",") && parts_fields && decimal != ',' && !(has("\t") && !has(",\t")))
    return RowSplitter(',');
  // Only tabs show an empty cell, or keep a name of two words whole.
  const bool aligned = has("\t\t") || has("\t ") || has(" \t");
  return RowSplitter(has("\t") && !aligned ? '\t' : ' ');
}

std::string_view RowSplitter::separator_name() const {
  if (separators_ == blanks) return "blanks";
  if (separators_ == "\t") return "tabs";
  return separators_ == "," ? "commas" : "semicolons";
}

std::vector<std::string> RowSplitter::split(std::string_view row, const TextFile& file) const {
  std::vector<std::string> fields;
  while (!row.empty()) {
    row.remove_prefix(
        std::min(row.find_first_not_of(separators_ == "\t" ? " " : blanks), row.size()));
    const bool quoted = row.starts_with('"');
    const std::string inside = quoted ? take_quoted(row, file) : "";
    const std::size_t end = std::min(row.find_first_of(separators_), row.size());
    const std::string_view rest = trimmed(row.substr(0, end));
    if (separators_ == blanks && rest == "#") break;
    if (quoted && !rest.empty()) file.fail("text follows a closing quote; quote the whole field");
    fields.emplace_back(quoted ? trimmed(inside) : rest);
    row.remove_prefix(std::min(end + 1, row.size()));
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

}  // namespace tandem::experiments
