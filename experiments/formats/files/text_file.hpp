#pragma once

#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/formats/reading.hpp>

#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace tandem::experiments {

/// Unicode spells é as one character, or as e and an accent, which macOS prefers. This gives valid
/// UTF-8 the first spelling, in Latin, Greek, Cyrillic, kana and Hangul, and tells if it changed.
bool join_accents(std::string& text);

/// The one place where text is decoded. Readers see UTF-8 lines, whatever byte-order mark, encoding
/// (UTF-8, UTF-16, Windows-1252) and line ends the file had.
///
/// Of contents that come in pieces, it has the lines of one piece at a time. A line or a position
/// then lasts only until the next line is taken.
class TextFile {
 public:
  /// A place between two lines.
  struct Position {
    std::size_t offset = 0;
    std::int64_t lines_passed = 0;
  };

  /// Throws InputError if it is not text. The lines that `reading` skips become blank.
  explicit TextFile(Contents contents, const Reading& reading = {});
  explicit TextFile(const std::string& path) : TextFile(load(path)) {}
  TextFile(const TextFile&) = delete;
  TextFile& operator=(const TextFile&) = delete;

  [[nodiscard]] const std::string& path() const { return contents_.path; }
  [[nodiscard]] const Reading& reading() const { return reading_; }
  [[nodiscard]] const MemoryLimit& limit() const { return contents_.limit; }
  /// All of it, with LF or CR LF after each line but perhaps the last. A NUL follows it.
  [[nodiscard]] std::string_view text() const { return contents_.bytes; }
  /// How many lines there are, blank ones included.
  [[nodiscard]] std::int64_t lines() const { return lines_; }
  /// Whether some accent stood apart from its letter, and is now one character with it.
  [[nodiscard]] bool had_loose_accents() const { return had_loose_accents_; }

  /// The next line that is not blank, trimmed. It stays valid for as long as this object.
  [[nodiscard]] std::optional<std::string_view> next_line() { return next_line_without(""); }
  /// The same, but a blank line is given too.
  [[nodiscard]] std::optional<std::string_view> next_line_or_blank();
  /// The next that is neither blank nor starts with one of the `marks`.
  [[nodiscard]] std::optional<std::string_view> next_line_without(std::string_view marks);
  /// How many lines that would still give.
  [[nodiscard]] std::int64_t lines_left_without(std::string_view marks);
  /// The line last returned, with its blanks: a leading tab can stand for an empty cell.
  [[nodiscard]] std::string_view untrimmed_line() const { return untrimmed_line_; }
  /// Makes that line go on to the end of the one that has this place of the text.
  void join_lines_up_to(const char* place);

  [[nodiscard]] Position position() const { return position_; }
  /// The line before that place then counts as the last returned.
  void move_to(Position position) {
    position_ = position;
    line_number_ = position.lines_passed;
  }
  void rewind() { move_to({}); }

  /// The number of the line last returned, counted from 1.
  [[nodiscard]] std::int64_t line_number() const { return line_number_; }
  /// "path:line"
  [[nodiscard]] std::string place() const { return path() + ':' + std::to_string(line_number_); }

  /// Throws an InputError that starts with the path and the line last returned, if any.
  [[noreturn]] void fail(std::string_view message) const { fail_at(line_number_, message); }
  [[noreturn]] void fail_at(std::int64_t line, std::string_view message) const;
  template <class First, class... Others>
  [[noreturn]] void fail(fmt::format_string<First, Others...> message, First&& first,
                         Others&&... others) const {
    fail(fmt::vformat(message, fmt::make_format_args(first, others...)));
  }
  template <class First, class... Others>
  [[noreturn]] void fail_at(std::int64_t line, fmt::format_string<First, Others...> message,
                            First&& first, Others&&... others) const {
    fail_at(line, fmt::vformat(message, fmt::make_format_args(first, others...)));
  }

 private:
  /// Leaves whole lines in the contents, decoded.
  void take_lines();
  void decode();
  void require_room_for_cells() const;

  Contents contents_;
  Reading reading_;
  bool comes_in_pieces_ = contents_.more != nullptr;
  std::string unfinished_line_;
  std::int64_t lines_ = 0;
  bool had_loose_accents_ = false;
  std::string_view untrimmed_line_;
  Position position_;
  std::int64_t line_number_ = 0;
};

}  // namespace tandem::experiments
