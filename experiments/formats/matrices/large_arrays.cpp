#include <tandem/experiments/formats/matrices/large_arrays.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_reader.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {
namespace {

/// The format that starts so, if its reader needs no more than a piece at a time.
std::optional<FileFormat> format_in_pieces(std::string_view start, bool can_be_read_again) {
  if (start.starts_with("\x93NUMPY")) return format_named("npy");
  if (start.starts_with("\xEF\xBB\xBF")) start.remove_prefix(3);
  start.remove_prefix(std::min(start.find_first_not_of(" \t\r\n"), start.size()));
  const std::string banner = lowered(start.substr(0, start.find_first_of("\r\n")));
  // Only the number of its lines tells whether a skew-symmetric array has its diagonal.
  const bool fits = is_matrix_market_banner(banner) && banner.find("array") != std::string::npos &&
                    banner.find("coordinate") == std::string::npos &&
                    (can_be_read_again || banner.find("skew") == std::string::npos);
  return fits ? format_named("matrix-market") : std::nullopt;
}

}  // namespace

Contents load_matrix(const std::string& path, const MemoryLimit& limit, Reading& reading) {
  Contents start = load_start(path, limit);
  const auto format = format_in_pieces(unpacked_start(start), start.again != nullptr);
  if (format && !reading.skip_lines && reading.format.value_or(*format) == format) {
    reading.format = format;
    return gunzipping(std::move(start));
  }
  try {
    return with_the_rest(std::move(start));
  } catch (const TooLarge& error) {
    throw TooLarge(
        std::string(error.what()) +
            ". A .npy file or a Matrix Market array, plain or gzipped, is read in pieces",
        error.bytes());
  }
}

}  // namespace tandem::experiments
