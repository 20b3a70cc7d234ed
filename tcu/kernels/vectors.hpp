// One portable binary, with the widest vector instructions that the processor turns out to have.
#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>

namespace tandem::tcu::detail {

template <std::size_t bytes>
using VectorBytes = std::integral_constant<std::size_t, bytes>;

/// 64 with AVX-512, 32 with AVX2, and else 16. TANDEM_VECTOR_BYTES in the environment lowers it.
[[nodiscard]] std::size_t vector_bytes();

#if defined(__x86_64__)
template <class Work>
[[gnu::target("avx512f,avx512dq,avx512vl,fma"), gnu::flatten]] void with_avx512(const Work& work) {
  work(VectorBytes<64>());
}

template <class Work>
[[gnu::target("avx2,fma"), gnu::flatten]] void with_avx2(const Work& work) {
  work(VectorBytes<32>());
}
#endif

/// Calls `work(VectorBytes)`, compiled with all that it calls for the widest vectors of at `most`
/// so many bytes. Gives false, and calls nothing, where there is none wider than what all code is
/// compiled for. It is not compiled for vectors above `limit`.
template <std::size_t limit = 64, class Work>
bool with_wide_vectors([[maybe_unused]] const Work& work,
                       [[maybe_unused]] std::size_t most = limit) {
#if defined(__x86_64__)
  const std::size_t bytes = std::min({vector_bytes(), most, limit});
  if constexpr (limit >= 64) {
    if (bytes == 64) with_avx512(work);
  }
  if (bytes == 32) with_avx2(work);
  return bytes > 16;
#else
  return false;
#endif
}

template <class Work>
void with_widest_vectors(const Work& work) {
  if (!with_wide_vectors(work)) work(VectorBytes<16>());
}

}  // namespace tandem::tcu::detail
