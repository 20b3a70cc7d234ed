#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/formats/files/digest.hpp>
#include <tandem/experiments/formats/files/held_input.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <fmt/format.h>
#include <openssl/evp.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <functional>
#include <memory>

namespace tandem::experiments::detail {
namespace {

/// Of all that `next_piece` gives, until it gives nothing.
std::string sha256_of(const std::function<std::string_view()>& next_piece) {
  const auto require = [](bool done) {
    if (!done) throw SystemError("OpenSSL cannot compute SHA-256; check its configuration");
  };
  const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> context(EVP_MD_CTX_new(),
                                                                   EVP_MD_CTX_free);
  require(context && EVP_DigestInit_ex(context.get(), EVP_sha256(), nullptr) == 1);
  for (std::string_view piece = next_piece(); !piece.empty(); piece = next_piece())
    require(EVP_DigestUpdate(context.get(), piece.data(), piece.size()) == 1);
  std::array<unsigned char, 32> digest{};
  require(EVP_DigestFinal_ex(context.get(), digest.data(), nullptr) == 1);
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace

std::string sha256_of_text(std::string_view text) {
  return sha256_of([&] { return std::exchange(text, {}); });
}

std::optional<std::string> sha256_of_file(const std::string& path) {
  if (const HeldInput* const held = HeldInput::named(path)) return sha256_of_text(held->bytes);
  if (std::error_code ignored;
      path == standard_input || !std::filesystem::is_regular_file(path, ignored))
    return std::nullopt;
  std::ifstream file(path, std::ios::binary);
  std::array<char, 1 << 16> piece{};
  const std::string digest = sha256_of([&] {
    const std::streamsize size = file.read(piece.data(), piece.size()).gcount();
    return std::string_view(piece.data(), static_cast<std::size_t>(size));
  });
  return file.eof() && !file.bad() ? std::optional(digest) : std::nullopt;
}

}  // namespace tandem::experiments::detail
