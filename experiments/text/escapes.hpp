// Any text, written so that a format shows it as it is and does not obey it.
#pragma once

#include <string>
#include <string_view>

namespace tandem::experiments::detail {

/// Removes the first UTF-8 character of `text`, and gives it.
std::string_view take_character(std::string_view& text);
/// With a true minus sign in place of a hyphen.
[[nodiscard]] std::string with_minus_sign(const std::string& number);

/// For an element or a quoted attribute.
[[nodiscard]] std::string html_text(std::string_view text);
[[nodiscard]] std::string markdown_text(std::string_view text);
/// One field.
[[nodiscard]] std::string csv_text(std::string_view text);
/// The same for a name that programs read back, and so stays as it is unless it would be a formula.
[[nodiscard]] std::string csv_name(std::string_view name);
/// It compiles with no package. A character that pdfLaTeX may lack shows there as its code point.
[[nodiscard]] std::string latex_text(std::string_view text);
/// A string with its quotes, which has no backtick or macro left to expand. It must be used with
/// `noenhanced`.
[[nodiscard]] std::string gnuplot_string(std::string_view text);

/// These also set what follows ^ and _ as a superscript and a subscript.
[[nodiscard]] std::string html_formula(std::string_view formula);
[[nodiscard]] std::string latex_formula(std::string_view formula);

}  // namespace tandem::experiments::detail
