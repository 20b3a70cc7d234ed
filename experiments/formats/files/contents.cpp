#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/formats/files/held_input.hpp>
#include <tandem/experiments/formats/files/large_pages.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <memory>

namespace tandem::experiments {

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

Contents load(const std::string& path, const MemoryLimit& limit) {
  if (const detail::HeldInput* const held = detail::HeldInput::named(path)) {
    if (held->value.has_value())
      refuse("{}: this problem does not take {}; 'tandem list' shows what it takes", path,
             held->kind);
    require_room_to_read(path, held->bytes.size(), limit);
    return {.path = path,
            .bytes = std::string(held->bytes),
            .limit = limit,
            .may_be_infinite = held->may_be_infinite};
  }
  const bool piped = path == standard_input;
  Contents contents{piped ? "standard input" : path, {}};
  const auto unreadable = [&] {
    refuse("{}: cannot be read: {}; give the path of a readable file", contents.path,
           std::generic_category().message(errno));
  };
  const std::unique_ptr<FILE, int (*)(FILE*)> opened(
      piped ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  FILE* const stream = piped ? stdin : opened.get();
  if (stream == nullptr) unreadable();

  std::string& bytes = contents.bytes;
  if (struct stat status{}; fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode)) {
    require_room_to_read(contents.path, static_cast<std::size_t>(status.st_size), limit);
    reserve_in_large_pages(bytes, static_cast<std::size_t>(status.st_size));
  }
  std::array<char, 1 << 16> piece{};
  while (const std::size_t size = std::fread(piece.data(), 1, piece.size(), stream)) {
    // No format starts so, and a device that does may never end.
    if (bytes.empty() && size > 64 &&
        std::all_of(piece.begin(), piece.begin() + 64, [](char c) { return c == 0; }))
      throw InputError(contents.path +
                       ": starts with zeros, and is in no known format; give another file");
    require_room_to_read(contents.path, bytes.size() + size, limit);
    bytes.append(piece.data(), size);
  }
  if (std::ferror(stream) != 0) unreadable();
  return unpack(std::move(contents), limit);
}

}  // namespace tandem::experiments
