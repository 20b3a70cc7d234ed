#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace tandem::experiments {

/// The one place where input is read and decoded. Readers see UTF-8 lines, whatever byte-order
/// mark, encoding (UTF-8, UTF-16, Windows-1252) and line ends the file had.
class TextFile {
 public:
  /// Throws InputError if the file cannot be read or is not text.
  explicit TextFile(std::string path);
  TextFile(const TextFile&) = delete;
  TextFile& operator=(const TextFile&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  /// All of it, with its own line ends.
  [[nodiscard]] std::string_view text() const { return text_; }

  /// The next line that is not blank, trimmed. It stays valid for as long as this object.
  [[nodiscard]] std::optional<std::string_view> next_line();
  /// The line last returned, with its blanks: a leading tab can stand for an empty cell.
  [[nodiscard]] std::string_view untrimmed_line() const { return untrimmed_line_; }
  void rewind();

  /// The number of the line last returned, counted from 1.
  [[nodiscard]] std::int64_t line_number() const { return line_number_; }

  /// Throws an InputError that starts with the path and the line last returned, if any.
  [[noreturn]] void fail(std::string_view message) const { fail_at(line_number_, message); }
  [[noreturn]] void fail_at(std::int64_t line, std::string_view message) const;

 private:
  std::string path_;
  std::string text_;
  std::string_view untrimmed_line_;
  std::size_t position_ = 0;
  std::int64_t lines_passed_ = 0;
  std::int64_t line_number_ = 0;
};

}  // namespace tandem::experiments
