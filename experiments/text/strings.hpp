// Text to numbers and back, the same in every locale.
#pragma once

#include <tandem/experiments/text/errors.hpp>

#include <fmt/format.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments {

/// All of `text` as a decimal integer with an optional sign.
[[nodiscard]] std::optional<std::int64_t> parse_integer(std::string_view text);

/// All of `text` as a finite number. Fortran's 1.5D+03 and 1.5-100 are read too.
[[nodiscard]] std::optional<double> parse_real(std::string_view text);

[[nodiscard]] std::string_view trimmed(std::string_view text);

/// Replaces `words` with the pieces of `text` between spaces and tabs.
void split_words(std::string_view text, std::vector<std::string_view>& words);

/// The items of a list with commas between, trimmed. There is always at least one.
[[nodiscard]] std::vector<std::string_view> split_list(std::string_view text);

[[nodiscard]] std::string joined(const auto& items, std::string_view separator) {
  return fmt::to_string(fmt::join(items, separator));
}

/// "a, b and c". There must be one.
[[nodiscard]] std::string with_and(std::vector<std::string> items);

/// Whether `word` is an item of a list with commas between.
[[nodiscard]] bool is_listed(std::string_view word, std::string_view list);

/// With ASCII letters in lower case.
[[nodiscard]] std::string lowered(std::string_view text);

/// The first of `words` that takes the fewest edits to become `typed`. There must be one.
[[nodiscard]] std::string_view nearest(std::string_view typed,
                                       const std::vector<std::string_view>& words);

/// 1295044 as "1,295,044".
[[nodiscard]] std::string with_commas(std::int64_t number);

/// A figure that is no count, with commas and that many decimals: "1,295.04". One that is too large
/// or too small for that gets an exponent.
[[nodiscard]] std::string with_decimals(double number, int decimals);

/// The ratio of two counts, for a table. `y` must be above 0.
[[nodiscard]] inline std::string ratio_text(std::int64_t x, std::int64_t y) {
  return with_decimals(static_cast<double>(x) / static_cast<double>(y), 2);
}

/// "1.0 to 2.5", or one figure if the two ends look the same.
[[nodiscard]] inline std::string range_text(double least, double most, int decimals) {
  const std::string from = with_decimals(least, decimals);
  const std::string to = with_decimals(most, decimals);
  return from == to ? from : from + " to " + to;
}

/// A user's text for a message: in quotes, and cut short if it is long.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// Throws an InputError with this message, which gives the cause and then the remedy.
template <class... Parts>
[[noreturn]] void refuse(fmt::format_string<Parts...> message, Parts&&... parts) {
  throw InputError(fmt::vformat(message, fmt::make_format_args(parts...)));
}

/// With control characters written as \xNN, so that it stays one line and cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// How many characters UTF-8 text has.
[[nodiscard]] std::size_t display_width(std::string_view text);

/// The bytes of one character.
[[nodiscard]] std::string utf8_of(unsigned code);

}  // namespace tandem::experiments
