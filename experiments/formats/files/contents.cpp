#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/formats/files/held_input.hpp>
#include <tandem/experiments/formats/files/large_pages.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <sys/stat.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <tuple>
#include <utility>

namespace tandem::experiments {
namespace {

constexpr std::size_t file_piece_bytes = 1 << 16;

std::string name_in_messages(const std::string& path) {
  return path == standard_input ? "standard input" : path;
}

// These give contents of which all is still to come.

Contents open_held(const std::string& path, const detail::HeldInput& held) {
  if (held.value.has_value())
    refuse("{}: this problem does not take {}; 'tandem list' shows what it takes", path, held.kind);
  const auto next_piece = [rest = held.bytes]() mutable {
    const std::string_view piece = rest.substr(0, file_piece_bytes);
    rest.remove_prefix(piece.size());
    return piece;
  };
  return {.path = name_in_messages(path),
          .bytes = {},
          .may_be_infinite = held.may_be_infinite,
          .more = next_piece,
          .bytes_to_come = held.bytes.size()};
}

Contents open_file(const std::string& path) {
  const bool piped = path == standard_input;
  Contents contents{name_in_messages(path), {}};
  const auto unreadable = [name = contents.path] {
    refuse("{}: cannot be read: {}; give the path of a readable file", name,
           std::generic_category().message(errno));
  };
  FILE* const opened = piped ? stdin : std::fopen(path.c_str(), "rb");
  if (opened == nullptr) unreadable();
  const std::shared_ptr<FILE> stream(opened, [piped](FILE* x) {
    if (!piped) std::ignore = std::fclose(x);
  });
  if (struct stat status{}; fstat(fileno(opened), &status) == 0 && S_ISREG(status.st_mode))
    contents.bytes_to_come = status.st_size - std::max<off_t>(ftello(opened), 0);
  contents.more = [=, piece = std::string(file_piece_bytes, '\0')]() mutable {
    const std::size_t size = std::fread(piece.data(), 1, piece.size(), stream.get());
    if (std::ferror(stream.get()) != 0) unreadable();
    return std::string_view(piece.data(), size);
  };
  return contents;
}

}  // namespace

std::string Contents::extension() const {
  const std::string dotted = std::filesystem::path(name).extension();
  return dotted.empty() ? dotted : lowered(dotted.substr(1));
}

void require_room_to_read(const std::string& path, std::size_t bytes, const MemoryLimit& limit) {
  constexpr double read_bytes_per_byte = 4;
  const double needed = read_bytes_per_byte * static_cast<double>(bytes);
  if (needed > limit.bytes())
    limit.require(needed, path + ": reading it", "try a smaller file, or raise --max-memory");
}

Contents load_start(const std::string& path, const MemoryLimit& limit) {
  const detail::HeldInput* const held = detail::HeldInput::named(path);
  Contents start = held != nullptr ? open_held(path, *held) : open_file(path);
  start.limit = limit;
  start.bytes = start.more();
  if (const auto size = start.bytes_to_come) {
    start.bytes_to_come = *size - std::min(*size, start.bytes.size());
    if (path != standard_input) start.again = [=] { return load_start(path, limit); };
  }
  if (start.bytes.size() < file_piece_bytes) start.more = nullptr;
  // No format starts so, and a device that does may never end.
  if (held == nullptr && start.bytes.size() > 64 && start.bytes.find_first_not_of('\0') >= 64)
    refuse("{}: starts with zeros, and is in no known format; give another file", start.path);
  return start;
}

Contents with_the_stored_rest(Contents start) {
  std::string& bytes = start.bytes;
  const std::size_t size = bytes.size() + start.bytes_to_come.value_or(0);
  require_room_to_read(start.path, size, start.limit);
  reserve_in_large_pages(bytes, size);
  for (const auto more = std::exchange(start.more, nullptr); more;) {
    const std::string_view piece = more();
    if (piece.empty()) break;
    require_room_to_read(start.path, bytes.size() + piece.size(), start.limit);
    bytes += piece;
  }
  return start;
}

Contents with_the_rest(Contents start) {
  const MemoryLimit limit = start.limit;
  return unpack(with_the_stored_rest(std::move(start)), limit);
}

Contents load(const std::string& path, const MemoryLimit& limit) {
  return with_the_rest(load_start(path, limit));
}

}  // namespace tandem::experiments
