#include <tandem/experiments/formats/files/reading_note.hpp>
#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/formats/integer_file.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

/// For what stands after the sign, in lower case, if it is neither decimal nor after 0x.
const char* remedy_for_digits(std::string_view digits) {
  const auto has_only = [&](std::string_view allowed) {
    return !digits.empty() && digits.find_first_not_of(allowed) == std::string_view::npos;
  };
  if (digits.starts_with("0b") || digits.starts_with("0o"))
    return "binary and octal are not read, so write it in decimal, as Python's int(text, 0) gives "
           "it";
  if (parse_real(digits) && digits.find('e') != std::string_view::npos)
    return "a number with an exponent may have lost digits, so write all of them, or put 0x before "
           "it if it is hexadecimal";
  if (has_only("0123456789abcdef")) return "if it is hexadecimal, put 0x before its digits";
  if (has_only("0123456789^*+-!() ") && digits.find_first_of("^*!") != std::string_view::npos)
    return "expressions are not worked out, so give the digits that bc prints";
  return "give one integer without separators, in decimal or after 0x";
}

/// The next line that is no comment.
std::optional<std::string_view> next_digits(TextFile& file, ReadingNote& note) {
  auto line = file.next_line();
  for (; line && line->starts_with('#'); line = file.next_line())
    note.ignore("the comment on line", std::to_string(file.line_number()));
  return line;
}

}  // namespace

mpz_class read_integer_file(Source& source, std::vector<std::string>& notes) {
  if (source.reading().format)
    throw InputError(
        source.path() +
        ": --input-format is for graphs and matrices, and this is to be an integer; drop it");
  TextFile& file = plain_text_of(source, "write the digits of one integer to a text file");
  ReadingNote note;
  note.ignore_options(file.reading());
  if (file.reading().decimal) note.ignore("option", "--decimal");
  std::optional<std::string> line(next_digits(file, note));
  if (!line) file.fail_at(0, "has no number; give one integer, like -12345 or 0x1F");
  // That is how bc and dc wrap a long number.
  while (line->ends_with('\\')) {
    const auto more = file.next_line();
    if (!more) file.fail("the file ends early, after a backslash; get the whole file");
    line->pop_back();
    *line += *more;
  }

  const bool negative = line->starts_with('-');
  const std::string written = lowered(line->substr(negative || line->starts_with('+') ? 1 : 0));
  const bool hexadecimal = written.starts_with("0x");
  const std::string digits = written.substr(hexadecimal ? 2 : 0);
  const std::size_t stray =
      digits.find_first_not_of(hexadecimal ? "0123456789abcdef" : "0123456789");
  if (digits.empty() || stray != std::string::npos) {
    const std::size_t column = line->size() - digits.size() + (digits.empty() ? 0 : stray);
    file.fail("a digit is expected at character {} of {}; {}", column + 1, in_quotes(*line),
              remedy_for_digits(written));
  }
  // Joining the lines would turn a list of numbers into one.
  if (next_digits(file, note))
    file.fail(
        "there is a second line; give one integer, and if it is wrapped, end each line but the "
        "last with a backslash");

  const mpz_class number(digits, hexadecimal ? 16 : 10);
  if (!hexadecimal && digits.starts_with('0') && number > 7)
    note.warn("it starts with 0, and is read as decimal, not as octal or binary");
  const std::size_t bits = number == 0 ? 0 : mpz_sizeinbase(number.get_mpz_t(), 2);
  note.add_to(notes, file.path(),
              fmt::format("a {}{} integer of {}", negative && bits > 0 ? "negative " : "",
                          hexadecimal ? "hexadecimal" : "decimal", number_of_things(bits, "bit")));
  return negative ? mpz_class(-number) : number;
}

}  // namespace tandem::experiments::detail
