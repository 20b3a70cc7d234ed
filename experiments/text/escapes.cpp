#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace tandem::experiments::detail {
namespace {

using Spellings = std::map<std::string_view, std::string_view>;

/// Joins `spell(character)` for each character.
template <class Spell>
std::string spelled(std::string_view text, const Spell& spell) {
  const std::string one_line = printable(text);
  std::string result;
  for (text = one_line; !text.empty();) result += spell(take_character(text));
  return result;
}

unsigned code_point(std::string_view character) {
  unsigned code = static_cast<unsigned char>(character[0]) &
                  (0xFFU >> std::min<std::size_t>(character.size(), 4));
  for (const char byte : character.substr(1))
    code = code << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  return code;
}

const Spellings& latex_symbols() {
  static const Spellings symbols{
      {"ℓ", "\\ell "},    {"Σ", "\\Sigma "}, {"Θ", "\\Theta "},  {"Ω", "\\Omega "},
      {"ω", "\\omega "},  {"κ", "\\kappa "}, {"·", "\\cdot "},   {"×", "\\times "},
      {"≤", "\\le "},     {"≥", "\\ge "},    {"−", "-"},         {"²", "{}^2"},
      {"³", "{}^3"},      {"₀", "{}_0"},     {"₂", "{}_2"},      {"√", "\\surd "},
      {"⁴", "{}^4"},      {"⁵", "{}^5"},     {"⁶", "{}^6"},      {"⁷", "{}^7"},
      {"⁸", "{}^8"},      {"⁹", "{}^9"},     {"≈", "\\approx "}, {"→", "\\to "},
      {"∞", "\\infty "},  {"±", "\\pm "},    {"⁰", "{}^0"},      {"¹", "{}^1"},
      {"⁻", "{}^-"},      {"₁", "{}_1"},     {"₃", "{}_3"},      {"Δ", "\\Delta "},
      {"α", "\\alpha "},  {"β", "\\beta "},  {"γ", "\\gamma "},  {"λ", "\\lambda "},
      {"μ", "\\mu "},     {"ρ", "\\rho "},   {"⌈", "\\lceil "},  {"⌉", "\\rceil "},
      {"⌊", "\\lfloor "}, {"⌋", "\\rfloor "}};
  return symbols;
}

std::string latex_character(std::string_view character) {
  // Braces keep dashes from joining, and [ or * from being read as part of the \\ before them.
  static const Spellings specials{{"\\", "\\textbackslash{}"},
                                  {"{", "\\{"},
                                  {"}", "\\}"},
                                  {"$", "\\$"},
                                  {"&", "\\&"},
                                  {"#", "\\#"},
                                  {"%", "\\%"},
                                  {"_", "\\_"},
                                  {"^", "\\textasciicircum{}"},
                                  {"~", "\\textasciitilde{}"},
                                  {"<", "\\textless{}"},
                                  {">", "\\textgreater{}"},
                                  {"|", "\\textbar{}"},
                                  {"`", "\\textasciigrave{}"},
                                  {"\"", "\\texttt{\\char34}"},
                                  {"-", "-{}"},
                                  {"[", "{[}"},
                                  {"*", "{*}"},
                                  {"–", "--"}};
  if (specials.contains(character)) return std::string(specials.at(character));
  if (latex_symbols().contains(character))
    return fmt::format("${}$", trimmed(latex_symbols().at(character)));
  const unsigned code = code_point(character);
  const bool latin = code >= 0xC0 && code <= 0xFF && (code | 0x20) != 0xF0 && (code | 0x20) != 0xFE;
  if (code < 0x80 || (latin && character.size() == 2)) return std::string(character);
  return fmt::format("\\ifdefined\\Umathchar {}\\else{{[U+{:04X}]}}\\fi{{}}", character, code);
}

/// Removes the word or number at the start of `text`, and gives it: "1.5", "m" or "log₂3". What
/// stands in brackets counts as one word, and is given without them.
std::string_view take_word(std::string_view& text) {
  const std::string_view whole = text;
  if (const std::size_t end = text.find_first_of("()", 1);
      text.starts_with('(') && end != std::string_view::npos && text[end] == ')') {
    text.remove_prefix(end + 1);
    return whole.substr(1, end - 1);
  }
  for (std::string_view rest = text; !rest.empty(); text = rest) {
    const std::string_view character = take_character(rest);
    const bool alphanumeric = std::isalnum(static_cast<unsigned char>(character[0])) != 0;
    if (!alphanumeric && character != "." && character != "₂") break;
  }
  return whole.substr(0, whole.size() - text.size());
}

std::string csv_field(std::string_view text, bool as_text) {
  // A semicolon ends a field where the decimal mark is a comma, and # starts a comment for some.
  const bool quoted =
      text.find_first_of(",;\"\t\r\n") != std::string_view::npos || text.find_first_of("#%") == 0;
  std::string field(quoted ? 1 : 0, '"');
  if (as_text) field += '\'';
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return quoted ? field + '"' : field;
}

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// The inside of $…$.
std::string latex_math(std::string_view text) {
  std::string math;
  while (!text.empty()) {
    if (text.starts_with("log")) {
      text.remove_prefix(3);
      math += "\\log ";
      continue;
    }
    const std::string_view character = take_character(text);
    if (character == "^" || character == "_") {
      // A second script on one base would be an error.
      math += fmt::format("{}{}{{{}}}", math.ends_with(')') || math.ends_with("\\log ") ? "" : "{}",
                          character, latex_math(take_word(text)));
    } else if (character == "₂" && math.ends_with("\\log ")) {
      math += "_2 ";
    } else if (character == "√") {
      math += fmt::format("\\sqrt{{{}}}", latex_math(take_word(text)));
    } else if (latex_symbols().contains(character)) {
      math += latex_symbols().at(character);
    } else if (is_letter(character[0]) ||
               character.find_first_not_of("0123456789 ()+-/=.,") == std::string_view::npos) {
      math += character;
    } else {
      math += fmt::format("\\mbox{{{}}}", latex_character(character));
    }
  }
  return math;
}

}  // namespace

std::string_view take_character(std::string_view& text) {
  const bool ascii = static_cast<unsigned char>(text[0]) < 0x80;
  std::size_t length = 1;
  while (!ascii && length < text.size() && display_width(text.substr(length, 1)) == 0) ++length;
  const std::string_view character = text.substr(0, length);
  text.remove_prefix(length);
  return character;
}

std::string with_minus_sign(const std::string& number) {
  return number.starts_with('-') ? "−" + number.substr(1) : number;
}

std::string html_text(std::string_view text) {
  static const Spellings specials{
      {"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}};
  return spelled(text, [](std::string_view character) {
    return specials.contains(character) ? specials.at(character) : character;
  });
}

std::string markdown_text(std::string_view text) {
  return spelled(text, [](std::string_view character) {
    const bool special = character.find_first_of("\\`*_[]<>|&~$#@") != std::string_view::npos;
    return fmt::format("{}{}", special ? "\\" : "", character);
  });
}

std::string csv_text(std::string_view text) {
  const std::string field = printable(text);
  const std::string_view start = trimmed(field);
  return csv_field(field, start.find_first_of("=+-@") == 0 ||
                              (!start.empty() && start.find_first_not_of("0123456789.,:/-eE% ") ==
                                                     std::string_view::npos));
}

std::string csv_name(std::string_view name) {
  const std::size_t start = name.find_first_not_of(" \t\r\n");
  return csv_field(name, start != std::string_view::npos && name.find_first_of("=+-@") == start &&
                             !parse_real(name));
}

std::string latex_text(std::string_view text) { return spelled(text, latex_character); }

std::string gnuplot_string(std::string_view text) {
  const auto spell = [](std::string_view character) {
    return character.find_first_of("`@\"\\") == 0
               ? fmt::format("\\{:03o}", static_cast<int>(character[0]))
               : std::string(character);
  };
  return fmt::format("\"{}\"", spelled(text, spell));
}

std::string html_formula(std::string_view formula) {
  std::string html;
  while (!formula.empty()) {
    const std::string_view character = take_character(formula);
    html += character == "^" || character == "_"
                ? fmt::format("<{0}>{1}</{0}>", character == "^" ? "sup" : "sub",
                              html_text(take_word(formula)))
                : html_text(character);
  }
  return html;
}

// A formula may go on in words, as in "O(bn) for b transforms".
std::string latex_formula(std::string_view formula) {
  const std::size_t words = std::min(formula.find(" for "), formula.size());
  if (formula.substr(0, words).find_first_of("(^") == std::string_view::npos)
    return latex_text(formula);
  return fmt::format("${}${}", latex_math(printable(formula.substr(0, words))),
                     latex_text(formula.substr(words)));
}

}  // namespace tandem::experiments::detail
