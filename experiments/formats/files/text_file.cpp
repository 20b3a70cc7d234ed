#include <tandem/experiments/formats/files/text_file.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <utility>

namespace tandem::experiments {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// Its name for iconv, if it is UTF-16. Without a mark, that shows in the zeros between ASCII
/// letters.
const char* utf16_kind(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() < 4 || (bytes[0] == 0) == (bytes[1] == 0) ||
      (bytes[0] == 0) != (bytes[2] == 0) || (bytes[1] == 0) != (bytes[3] == 0)) {
    return nullptr;
  }
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

/// What an XML declaration says, in lower case; unless an editor may have left that standing over
/// UTF-8.
std::string declared_encoding(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 200));
  const std::size_t open = head.find_first_of("'\"", head.find("encoding"));
  if (!head.starts_with("<?xml") || open == std::string_view::npos) return "";
  const std::string name =
      lowered(head.substr(open + 1, head.find(head[open], open + 1) - open - 1));
  const bool is_usual = name.starts_with("utf") || name.ends_with("ascii") ||
                        name == "iso-8859-1" || name.ends_with("1252");
  return is_usual || name.find('/') != std::string::npos ? "" : name;
}

/// Nothing if the bytes are not valid in that encoding, or if it is not known.
std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  std::string text;
  std::array<char, 1 << 16> piece{};
  char* in = bytes.data();
  for (std::size_t in_left = bytes.size(); in_left > 0;) {
    char* out = piece.data();
    std::size_t out_left = piece.size();
    const bool stopped = iconv(opened, &in, &in_left, &out, &out_left) == SIZE_MAX;
    if (stopped && errno != E2BIG) return std::nullopt;
    text.append(piece.data(), out);
  }
  return text;
}

struct Census {
  std::int64_t line_feeds = 0;
  bool beyond_ascii = false;
  bool lone_return = false;
};

/// One pass, in a form that compilers vectorise. A NUL follows `text`.
Census census_of(std::string_view text) {
  constexpr std::size_t block = 240;
  Census census;
  for (std::size_t first = 0; first < text.size(); first += block) {
    unsigned char feeds = 0;
    unsigned char beyond = 0;
    unsigned char lone = 0;
    const char* const bytes = text.data() + first;
    for (std::size_t k = 0, size = std::min(block, text.size() - first); k < size; ++k) {
      feeds = static_cast<unsigned char>(feeds + (bytes[k] == '\n' ? 1 : 0));
      beyond |= static_cast<unsigned char>(static_cast<signed char>(bytes[k]) <= 0);
      lone |= static_cast<unsigned char>(static_cast<int>(bytes[k] == '\r') &
                                         static_cast<int>(bytes[k + 1] != '\n'));
    }
    census = {census.line_feeds + feeds, census.beyond_ascii || beyond != 0,
              census.lone_return || lone != 0};
  }
  return census;
}

/// A CR alone ends a line. In CR CR LF, which Python's csv module leaves on Windows, it is a slip.
void mend_lone_returns(std::string& text) {
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (text[k] == '\r' && text[k + 1] != '\n')
      text[k] = text.compare(k, 3, "\r\r\n") == 0 ? ' ' : '\n';
  }
}

/// Replaces the marks that editors leave, and that nobody means as data.
void drop_invisible_marks(std::string& text) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  constexpr std::string_view zero_width_space = "\xE2\x80\x8B";
  std::size_t kept = 0;
  for (std::string_view rest = text; !rest.empty();) {
    if (rest.starts_with(byte_order_mark) || rest.starts_with(zero_width_space)) {
      rest.remove_prefix(3);
    } else {
      const bool is_space = rest.starts_with(no_break_space);
      text[kept++] = is_space ? ' ' : rest.front();
      rest.remove_prefix(is_space ? 2 : 1);
    }
  }
  text.resize(kept);
}

}  // namespace

TextFile::TextFile(Contents contents, const Reading& reading)
    : contents_(std::move(contents)), reading_(reading) {
  take_lines();
  std::string& text = contents_.bytes;
  std::int64_t to_skip = reading.skip_lines.value_or(0);
  for (auto c = text.begin(); to_skip > 0 && c != text.end(); ++c) {
    if (*c == '\n')
      --to_skip;
    else
      *c = ' ';
  }
}

void TextFile::take_lines() {
  std::string& text = contents_.bytes;
  while (contents_.more) {
    // A CR at the very end may be the first half of a line's end.
    std::size_t end = text.rfind('\n');
    if (end == std::string::npos && text.size() > 2) end = text.rfind('\r', text.size() - 3);
    if (end != std::string::npos) {
      unfinished_line_ = text.substr(end + 1);
      text.resize(end + 1);
      break;
    }
    const std::string_view piece = contents_.more();
    // One piece is the program's own memory. Only a line that is longer counts against the limit.
    if (text.size() > piece.size()) require_room_to_read(path(), text.size(), limit());
    text += piece;
    if (piece.empty()) contents_.more = nullptr;
  }
  Census census = census_of(text);
  if (census.beyond_ascii || !declared_encoding(text).empty()) decode();
  if (census.beyond_ascii || census.lone_return) {
    mend_lone_returns(text);
    census = census_of(text);
  }
  if (text.ends_with('\x1A')) text.pop_back();  // DOS's end-of-file character.
  lines_ = census.line_feeds + (text.empty() || text.ends_with('\n') ? 0 : 1);
}

std::int64_t TextFile::lines_left_without(std::string_view marks) {
  const Position here = position_;
  std::optional<TextFile> second;
  if (comes_in_pieces_) second.emplace(contents_.again(), reading_);
  TextFile& file = second ? *second : *this;
  std::int64_t lines = 0;
  while (file.next_line_without(marks)) lines += file.line_number() > here.lines_passed ? 1 : 0;
  move_to(here);
  return lines;
}

void TextFile::decode() {
  std::string& bytes = contents_.bytes;
  const std::string declared = declared_encoding(bytes);
  if (bytes.starts_with(byte_order_mark)) bytes.erase(0, byte_order_mark.size());
  const char* const wide = utf16_kind(bytes);
  if (wide == nullptr && bytes.find('\0') != std::string::npos)
    fail("is binary, and in no known format; save it as UTF-8 text");
  auto text = to_utf8(bytes, wide != nullptr    ? wide
                             : declared.empty() ? "UTF-8"
                                                : declared.c_str());
  if (!text && !declared.empty())
    fail(fmt::format("cannot be read in its declared encoding {}; save it as UTF-8",
                     in_quotes(declared)));
  // A wrong guess of the code page misspells a name, but distinct names stay distinct.
  for (const char* const page : {"WINDOWS-1252", "ISO-8859-1"}) {
    if (!text && wide == nullptr) text = to_utf8(bytes, page);
  }
  if (!text || text->find('\0') != std::string::npos) {
    fail("is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
  }
  bytes = std::move(*text);
  drop_invisible_marks(bytes);
  had_loose_accents_ = join_accents(bytes);
}

// A reader holds the cells of a line all at once.
void TextFile::require_room_for_cells() const {
  constexpr double bytes_per_cell = 80;
  std::int64_t cells = 1;
  for (char before = 0; const char c : untrimmed_line_) {
    cells +=
        c == ',' || c == ';' || c == '\t' || (c == ' ' && before != ' ' && before != ',') ? 1 : 0;
    before = c;
  }
  limit().require(bytes_per_cell * static_cast<double>(cells),
                  fmt::format("{}: a line of {} cells", place(), with_commas(cells)),
                  "write it as a column or as .npy, or raise --max-memory");
}

std::optional<std::string_view> TextFile::next_line_or_blank() {
  while (position_.offset >= text().size()) {
    if (!contents_.more) return std::nullopt;
    contents_.bytes = std::exchange(unfinished_line_, {});
    position_.offset = 0;
    take_lines();
  }
  const std::string_view rest = text().substr(position_.offset);
  untrimmed_line_ = rest.substr(0, rest.find('\n'));
  move_to({position_.offset + untrimmed_line_.size() + 1, position_.lines_passed + 1});
  if (untrimmed_line_.size() > 1 << 16) require_room_for_cells();
  if (untrimmed_line_.ends_with('\r')) untrimmed_line_.remove_suffix(1);
  return trimmed(untrimmed_line_);
}

void TextFile::join_lines_up_to(const char* place) {
  const char* const first = untrimmed_line_.data();
  while (untrimmed_line_.data() + untrimmed_line_.size() <= place && next_line_or_blank()) {
  }
  untrimmed_line_ = {first, untrimmed_line_.data() + untrimmed_line_.size()};
}

std::optional<std::string_view> TextFile::next_line_without(std::string_view marks) {
  std::int64_t last_filled = line_number_;
  while (const auto line = next_line_or_blank()) {
    if (line->empty()) continue;
    if (marks.find(line->front()) == std::string_view::npos) return line;
    last_filled = line_number_;
  }
  line_number_ = last_filled;
  return std::nullopt;
}

void TextFile::fail_at(std::int64_t line, std::string_view message) const {
  throw InputError(line > 0 ? fmt::format("{}:{}: {}", path(), line, message)
                            : fmt::format("{}: {}", path(), message));
}

}  // namespace tandem::experiments
