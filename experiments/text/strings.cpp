#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace tandem::experiments {
namespace {

constexpr std::string_view white_space = " \t\v\f";

template <class Number>
std::optional<Number> parse_whole_text(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number number{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return number;
}

bool continues_a_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

/// Insertions, deletions, replacements, and swaps of neighbours.
std::size_t edits_between(std::string_view x, std::string_view y) {
  std::vector edits(x.size() + 1, std::vector<std::size_t>(y.size() + 1));
  for (std::size_t i = 0; i <= x.size(); ++i) {
    for (std::size_t j = 0; j <= y.size(); ++j) {
      std::size_t& least = edits[i][j] = std::max(i, j);
      if (i == 0 || j == 0) continue;
      least = std::min({edits[i - 1][j] + 1, edits[i][j - 1] + 1,
                        edits[i - 1][j - 1] + (x[i - 1] == y[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && x[i - 1] == y[j - 2] && x[i - 2] == y[j - 1])
        least = std::min(least, edits[i - 2][j - 2] + 1);
    }
  }
  return edits.back().back();
}

}  // namespace

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse_whole_text<std::int64_t>(text);
}

std::optional<double> parse_real(std::string_view text) {
  auto number = parse_whole_text<double>(text);
  const std::size_t mark = number ? std::string_view::npos : text.find_first_of("dDqQ+-", 1);
  if (mark != std::string_view::npos) {
    // Fortran leaves the letter out when an exponent has three digits.
    const bool letter = text[mark] != '+' && text[mark] != '-';
    if (letter || (text.find('.') < mark && text.size() == mark + 4)) {
      number = parse_whole_text<double>(
          fmt::format("{}e{}", text.substr(0, mark), text.substr(letter ? mark + 1 : mark)));
    }
  }
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(white_space), text.size()));
  return text.substr(0, text.find_last_not_of(white_space) + 1);
}

void split_words(std::string_view text, std::vector<std::string_view>& words) {
  words.clear();
  for (text = trimmed(text); !text.empty(); text = trimmed(text.substr(words.back().size()))) {
    words.push_back(text.substr(0, text.find_first_of(white_space)));
  }
}

std::vector<std::string_view> split_list(std::string_view text) {
  std::vector<std::string_view> items;
  for (std::size_t comma = 0; comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
    comma = text.find(',');
    items.push_back(trimmed(text.substr(0, comma)));
  }
  return items;
}

std::string with_and(std::vector<std::string> items) {
  const std::string last = items.back();
  items.pop_back();
  return items.empty() ? last : joined(items, ", ") + " and " + last;
}

bool is_listed(std::string_view word, std::string_view list) {
  return std::ranges::count(split_list(list), word) > 0;
}

std::string lowered(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string_view nearest(std::string_view typed, const std::vector<std::string_view>& words) {
  const std::string lower = lowered(typed.substr(0, 100));
  // Per letter, since a word of one letter is only a few edits from any short one.
  const auto distance = [&](std::string_view word) {
    return static_cast<double>(edits_between(lower, word)) /
           static_cast<double>(std::max(lower.size(), word.size()));
  };
  return std::ranges::min(words, {}, distance);
}

std::string with_commas(std::int64_t number) {
  std::string digits = std::to_string(number);
  const std::size_t sign = number < 0 ? 1 : 0;
  for (std::size_t end = digits.size(); end > sign + 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string with_decimals(double number, int decimals) {
  const double scale = std::pow(10.0, decimals);
  const double units = std::abs(number) * scale;
  if (!(units < 0x1p53) || (units > 0 && units < 0.5)) return fmt::format("{:.2e}", number);
  const auto [whole, part] = std::lldiv(std::llround(units), std::llround(scale));
  return fmt::format("{}{}{}", number < 0 ? "-" : "", with_commas(whole),
                     decimals > 0 ? fmt::format(".{:0{}}", part, decimals) : "");
}

std::string in_quotes(std::string_view text) {
  std::size_t shown = std::min<std::size_t>(text.size(), 60);
  while (shown > 0 && shown < text.size() && continues_a_character(text[shown])) --shown;
  return fmt::format("'{}{}'", text.substr(0, shown), shown < text.size() ? "..." : "");
}

std::string printable(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (code < 0x20 || code == 0x7F) {
      safe += fmt::format("\\x{:02x}", code);
    } else {
      safe += c;
    }
  }
  return safe;
}

std::size_t display_width(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_a_character));
}

std::string utf8_of(unsigned code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  std::string bytes(1, static_cast<char>(more == 0 ? code : (0xFF80U >> more | code >> 6 * more)));
  for (int k = more - 1; k >= 0; --k) bytes += static_cast<char>(0x80 | (code >> 6 * k & 0x3F));
  return bytes;
}

}  // namespace tandem::experiments
