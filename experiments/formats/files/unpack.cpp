#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/formats/reading.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <filesystem>
#include <memory>
#include <utility>

namespace tandem::experiments {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view gzip_mark = "\x1F\x8B";
constexpr std::size_t piece_bytes = 1 << 16;

/// Watches how much comes out of a packed file.
class Unpacking {
 public:
  explicit Unpacking(const Contents& packed) : path_(packed.path), limit_(packed.limit) {}

  /// `taken` is how much of the packed file has been read so far.
  void count(std::size_t more, std::size_t taken) {
    constexpr std::size_t always_allowed = std::size_t{32} << 20;
    constexpr std::size_t most_growth = 100;
    given_ += more;
    if (given_ > always_allowed && given_ / most_growth > taken) {
      refuse(
          "{}: it grows more than {} times when unpacked, as a bomb does; if it is real, unpack it "
          "first",
          path_, most_growth);
    }
  }
  void require_room() const { require_room_to_read(path_, given_, limit_); }

  [[noreturn]] void fail(const char* cause) const {
    refuse("{}: it cannot be unpacked ({}); get the whole file again", path_,
           cause != nullptr ? cause : "it is damaged");
  }

 private:
  std::string path_;
  MemoryLimit limit_;
  std::size_t given_ = 0;
};

/// Unpacks gzip piece by piece. libarchive would too, but does not compare the checksum.
class Gunzip {
 public:
  /// It takes the bytes of `packed`, and then its further pieces.
  explicit Gunzip(Contents packed) : packed_(std::move(packed)), unpacking_(packed_) {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() { inflateEnd(&stream_); }

  /// Empty at the end.
  std::string_view next_piece() {
    stream_.next_out = reinterpret_cast<Bytef*>(piece_.data());
    stream_.avail_out = piece_bytes;
    while (stream_.avail_out == piece_bytes && !has_ended()) {
      take_input();
      const auto offered = static_cast<uInt>(std::min(rest_.size(), piece_bytes));
      stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(rest_.data()));
      stream_.avail_in = offered;
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END)
        unpacking_.fail(status == Z_BUF_ERROR ? "it ends early" : stream_.msg);
      rest_.remove_prefix(offered - stream_.avail_in);
      taken_ += offered - stream_.avail_in;
      is_between_members_ = status == Z_STREAM_END;
      if (is_between_members_) inflateReset(&stream_);
    }
    unpacking_.count(piece_bytes - stream_.avail_out, taken_);
    return {piece_.data(), piece_bytes - stream_.avail_out};
  }

 private:
  void take_input() {
    if (rest_.empty() && packed_.more) rest_ = packed_.more();
  }

  /// Another member may follow the last one, or zeros.
  bool has_ended() {
    while (is_between_members_) {
      take_input();
      if (rest_.empty()) return true;
      if (rest_.find_first_not_of('\0') != std::string_view::npos) break;
      rest_ = {};
    }
    return false;
  }

  Contents packed_;
  Unpacking unpacking_;
  std::string_view rest_ = packed_.bytes;
  std::size_t taken_ = 0;
  bool is_between_members_ = false;
  z_stream stream_{};
  std::array<char, piece_bytes> piece_{};
};

/// Text may have the mark by chance, but no NUL. A long name leaves none in its own field.
bool is_tar(std::string_view bytes) {
  return bytes.size() >= 512 && bytes.substr(257, 5) == "ustar" &&
         bytes.substr(0, 512).find('\0') != std::string_view::npos;
}

/// For a message, which would cut a long path short before the name of its file.
std::string member_in_quotes(const std::string& path) {
  const std::string whole = in_quotes(path);
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos || whole.find(path) != std::string::npos
             ? whole
             : in_quotes("..." + path.substr(slash));
}

/// How surely a member of an archive is its data: 0 if it is not.
int rank_of(const std::filesystem::path& member) {
  const std::string name = lowered(member.filename().string());
  const std::string extension = Contents{name, {}}.extension();
  if (name.starts_with('.') || name.starts_with("readme") || name.starts_with("licen")) return 0;
  if (name.starts_with("out.")) return 3;  // KONECT's.
  if (!format_named(extension)) return extension == "txt" ? 1 : 0;
  // SuiteSparse has NAME/NAME.mtx beside NAME/NAME_b.mtx and the like.
  return member.stem() == member.parent_path().filename() ? 3 : 2;
}

/// libarchive spells names in the thread's locale. While this lives, that is UTF-8.
class Utf8Locale {
 public:
  Utf8Locale() = default;
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() {
    uselocale(before_);
    if (locale_ != nullptr) freelocale(locale_);
  }

 private:
  locale_t locale_ = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  locale_t before_ = uselocale(locale_);
};

/// Whatever libarchive unpacks.
class Archive {
 public:
  Archive(std::string_view packed, Unpacking unpacking,
          std::initializer_list<int (*)(archive*)> supported)
      : packed_(packed), unpacking_(std::move(unpacking)) {
    for (const auto support : supported) support(archive_.get());
    check(archive_read_open_memory(archive_.get(), packed.data(), packed.size()));
  }

  /// All of a compressed stream, so that the checksum at its end is reached.
  void take_stream(Contents& into) {
    into.bytes = next_entry() != nullptr ? member() : "";
    into.packing = archive_filter_name(archive_.get(), 0);
  }

  std::map<std::string, std::string> take_members() {
    std::map<std::string, std::string> members;
    while (archive_entry* const entry = next_entry()) {
      const char* const name = archive_entry_pathname(entry);
      std::string& bytes = members[name != nullptr ? name : ""];
      bytes = member();
    }
    return members;
  }

  void take_data(Contents& into) {
    std::vector<std::string> best;
    int best_rank = 1;
    int with_data = 0;
    while (archive_entry* const entry = next_entry()) {
      const char* const spelled = archive_entry_pathname(entry);
      const std::string name = spelled != nullptr ? spelled : "";
      const int rank = archive_entry_filetype(entry) == AE_IFREG ? rank_of(name) : 0;
      if (name.ends_with("/data.pkl")) {
        throw InputError(into.path +
                         ": this is PyTorch's own format, which is not read; save the "
                         "tensor, such as edge_index, with numpy.save");
      }
      std::string bytes = member();
      with_data += rank > 0 ? 1 : 0;
      if (rank < best_rank) continue;
      if (rank > best_rank) best.clear();
      best_rank = rank;
      best.push_back(member_in_quotes(name));
      into.name = name;
      into.bytes = std::move(bytes);
    }
    if (best.size() != 1) {
      throw InputError(best.empty()
                           ? fmt::format("{}: this archive has no file in a known format; unpack "
                                         "it and give one, or save a spreadsheet as CSV",
                                         into.path)
                           : fmt::format("{}: this archive has both {} and {}; unpack it, and give "
                                         "the one that you mean",
                                         into.path, best[0], best[1]));
    }
    into.packing = fmt::format("{} in the archive", best.front());
    if (with_data > 1) into.packing += fmt::format(", alone of its {} files of data", with_data);
  }

 private:
  template <class Status>
  Status check(Status status) {
    if (status < 0) unpacking_.fail(archive_error_string(archive_.get()));
    return status;
  }

  archive_entry* next_entry() {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    // It warns of a name that is not valid in its encoding.
    return status == ARCHIVE_WARN || check(status) != ARCHIVE_EOF ? entry : nullptr;
  }

  std::string member() {
    std::string bytes;
    std::array<char, piece_bytes> piece{};
    while (const auto size = static_cast<std::size_t>(
               check(archive_read_data(archive_.get(), piece.data(), piece.size())))) {
      unpacking_.count(size, packed_.size());
      unpacking_.require_room();
      bytes.append(piece.data(), size);
    }
    return bytes;
  }

  Utf8Locale locale_;
  std::string_view packed_;
  Unpacking unpacking_;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

bool is_compressed(std::string_view bytes) {
  const bool bzip2 =
      bytes.starts_with("BZh") && bytes.size() > 10 && bytes.substr(4, 6) == "1AY&SY";
  const bool skippable_frame =
      bytes.size() > 8 && (bytes[0] & 0xF0) == 0x50 && bytes.substr(1, 3) == "\x2A\x4D\x18";
  return bzip2 || skippable_frame || bytes.starts_with("\3757zXZ\0"sv) ||
         bytes.starts_with("\x28\xB5\x2F\xFD");
}

/// A zip archive lists its names at its end.
bool is_sparse_npz(std::string_view bytes) {
  const std::string_view end =
      bytes.substr(bytes.size() - std::min<std::size_t>(bytes.size(), 1024));
  return end.find("format.npy") != std::string_view::npos &&
         end.find("shape.npy") != std::string_view::npos;
}

}  // namespace

std::map<std::string, std::string> members_of(const Contents& archive) {
  return Archive(archive.bytes, Unpacking(archive), {archive_read_support_format_zip})
      .take_members();
}

std::string unpacked_start(const Contents& start) {
  if (!start.bytes.starts_with(gzip_mark)) return start.bytes;
  try {
    return std::string(Gunzip({.path = start.path, .bytes = start.bytes}).next_piece());
  } catch (const InputError&) {  // Unpacking all of it will say why.
    return "";
  }
}

Contents gunzipping(Contents start) {
  if (!start.bytes.starts_with(gzip_mark)) return start;
  Contents plain{start.path, "", start.name, "gzip", start.limit, start.may_be_infinite};
  if (start.again) plain.again = [again = start.again] { return gunzipping(again()); };
  plain.more = [gunzip = std::make_shared<Gunzip>(std::move(start))] {
    return gunzip->next_piece();
  };
  plain.bytes = plain.more();
  return plain;
}

Contents unpack(Contents contents, const MemoryLimit& limit) {
  contents.limit = limit;
  const std::string extension = contents.extension();
  if (is_listed(extension, "gz,bz2,xz,zst"))
    contents.name.resize(contents.name.size() - extension.size() - 1);
  if (contents.bytes.starts_with(gzip_mark)) {
    contents = gunzipping(std::move(contents));
    const auto more = std::exchange(contents.more, nullptr);
    for (std::string_view piece = more(); !piece.empty(); piece = more()) {
      require_room_to_read(contents.path, contents.bytes.size() + piece.size(), limit);
      contents.bytes += piece;
    }
  } else if (is_compressed(contents.bytes)) {
    const std::string packed = std::move(contents.bytes);
    Archive(packed, Unpacking(contents),
            {archive_read_support_filter_bzip2, archive_read_support_filter_xz,
             archive_read_support_filter_zstd, archive_read_support_format_raw,
             archive_read_support_format_empty})
        .take_stream(contents);
  }
  if (is_tar(contents.bytes) ||
      (contents.bytes.starts_with("PK\3\4") && !is_sparse_npz(contents.bytes))) {
    const std::string packed = std::move(contents.bytes);
    Archive(packed, Unpacking(contents),
            {archive_read_support_format_tar, archive_read_support_format_zip})
        .take_data(contents);
  }
  return contents;
}

}  // namespace tandem::experiments
