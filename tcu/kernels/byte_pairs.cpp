#include <tandem/tcu/kernels/special_products.hpp>

#if defined(__x86_64__)

#include <immintrin.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#define TANDEM_AVX2 gnu::target("avx2")

namespace tandem::tcu::detail {
namespace {

/// Turns words into bytes, and learns whether that is exact.
template <class Real>
class Narrower {
 public:
  /// Writes `count` bytes, and zeros up to the next multiple of 16.
  [[TANDEM_AVX2]] void narrow(const Real* words, Index count, std::uint8_t* bytes) {
    __m256i lost{};
    __m128i most = most_;
    for (Index k = 0; k < count; k += 16) {
      std::array<Real, 16> tail;
      const Real* from = words + k;
      if (k + 16 > count) {
        std::fill(std::copy(from, words + count, tail.begin()), tail.end(), 0);
        from = tail.data();
      }
      const __m128i sixteen = _mm_packus_epi16(eight(from, lost), eight(from + 8, lost));
      most = _mm_max_epu8(most, sixteen);
      _mm_storeu_si128(reinterpret_cast<__m128i*>(bytes + k), sixteen);
    }
    most_ = most;
    exact_ = exact_ && _mm256_testz_si256(lost, lost) != 0;
  }

  /// Whether every word so far was a whole number from 0 to 127.
  [[nodiscard]] bool exact() const { return exact_; }
  [[nodiscard]] Index largest() const {
    return std::ranges::max(std::bit_cast<std::array<std::uint8_t, 16>>(most_));
  }

 private:
  [[TANDEM_AVX2, gnu::always_inline]] static __m128i eight(const Real* words, __m256i& lost) {
    if constexpr (std::same_as<Real, float>) {
      const __m256 x = _mm256_loadu_ps(words);
      const __m256i whole = _mm256_cvttps_epi32(x) & _mm256_set1_epi32(127);
      lost |= __m256i(_mm256_cvtepi32_ps(whole)) ^ __m256i(x);
      return _mm_packus_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
    } else {
      const __m256d x = _mm256_loadu_pd(words);
      const __m256d y = _mm256_loadu_pd(words + 4);
      const __m128i first = _mm256_cvttpd_epi32(x) & _mm_set1_epi32(127);
      const __m128i second = _mm256_cvttpd_epi32(y) & _mm_set1_epi32(127);
      lost |= (__m256i(_mm256_cvtepi32_pd(first)) ^ __m256i(x)) |
              (__m256i(_mm256_cvtepi32_pd(second)) ^ __m256i(y));
      return _mm_packus_epi32(first, second);
    }
  }

  __m128i most_{};
  bool exact_ = true;
};

template <class Real>
class PairProduct {
 public:
  explicit PairProduct(const HeldProduct& product)
      : x_(product), pairs_(8 * ceil_div(product.inner, 16)) {}

  [[TANDEM_AVX2]] Index run() {
    const std::optional<Index> largest_b = pack_b();
    if (!largest_b) return 0;
    a_.resize(static_cast<std::size_t>(panel * pairs_));
    // Where all of B stays in the cache, it is better to go through C along its rows.
    const bool b_stays = b_.size() * sizeof(Pairs) <= std::size_t{1} << 18;
    for (const Range rows : Tiles(x_.rows, b_stays ? height : panel)) {
      const std::optional<Index> largest_a = pack_a(rows);
      if (!largest_a || *largest_a * *largest_b * x_.inner > largest_sum) return rows.begin;
      for (const Range cols : Tiles(x_.cols, width)) {
        for (Index top = 0; top < rows.size(); top += height)
          block(a_.data() + top * pairs_,
                {rows.begin + top, std::min(rows.begin + top + height, rows.end)}, cols);
      }
    }
    return x_.rows;
  }

 private:
  /// The block of C whose sums stay in registers, and the rows of A that are packed at a time.
  static constexpr Index height = 6;
  static constexpr Index width = 32;
  static constexpr Index panel = 8 * height;
  static constexpr Index largest_sum = std::numeric_limits<std::uint16_t>::max();

  /// Two consecutive rows of a strip of B, with those of each column in one lane.
  struct alignas(64) Pairs {
    std::array<std::uint16_t, width> lanes;
  };

  /// This and `pack_a` give the largest value, unless some word is no byte.
  [[TANDEM_AVX2]] std::optional<Index> pack_b() {
    Narrower<Real> narrower;
    std::array<std::uint8_t, 16> probe;
    narrower.narrow(&x_.b.at<Real>(0, 0), std::min<Index>(x_.cols, 16), probe.data());
    if (!narrower.exact()) return {};  // Most products end here, before anything is allocated.

    const Index strips = ceil_div(x_.cols, width);
    b_.resize(static_cast<std::size_t>(strips * pairs_));
    bytes_.resize(static_cast<std::size_t>(std::max(strips * width, 2 * pairs_)));
    for (Index k = 0; k < x_.inner; ++k) {
      narrower.narrow(&x_.b.at<Real>(k, 0), x_.cols, bytes_.data());
      if (!narrower.exact()) return {};
      for (Index strip = 0; strip < strips; ++strip) {
        std::uint16_t* __restrict const lanes = (b_.data() + strip * pairs_ + k / 2)->lanes.data();
        const std::uint8_t* const bytes = bytes_.data() + strip * width;
        for (Index j = 0; j < width; ++j)
          lanes[j] |= static_cast<std::uint16_t>(bytes[j] << k % 2 * 8);
      }
    }
    return narrower.largest();
  }

  /// Each pair twice, since only 32 bits can be broadcast by the load itself.
  [[TANDEM_AVX2]] std::optional<Index> pack_a(Range rows) {
    Narrower<Real> narrower;
    auto* twice = reinterpret_cast<__m256i*>(a_.data());
    for (Index i = rows.begin; i < rows.end; ++i) {
      narrower.narrow(&x_.a.at<Real>(i, 0), x_.inner, bytes_.data());
      const auto* const bytes = reinterpret_cast<const __m128i*>(bytes_.data());
      for (Index at = 0, end = pairs_ / 8; at < end; ++at) {
        const __m256i once = _mm256_cvtepu16_epi32(_mm_loadu_si128(bytes + at));
        _mm256_storeu_si256(twice++, once | _mm256_slli_epi32(once, 16));
      }
    }
    return narrower.exact() ? std::optional(narrower.largest()) : std::nullopt;
  }

  [[TANDEM_AVX2]] void block(const std::int32_t* a, Range rows, Range cols) const {
    for (Index i = rows.begin; i < rows.end && cols.begin + 3 * width <= x_.cols; ++i) {
      for (Index j = 2 * width; j < 3 * width; j += Index{64 / sizeof(Real)})
        __builtin_prefetch(&x_.c.at<Real>(i, cols.begin + j), 1);
    }
    using Sums = std::uint16_t __attribute__((vector_size(32)));
    Sums sums[2 * height] = {};  // NOLINT(modernize-avoid-c-arrays): it keeps their attribute.
    const auto* b = reinterpret_cast<const __m256i*>(b_.data() + cols.begin / width * pairs_);
    for (Index pair = 0; pair < pairs_; ++pair, b += 2) {
#pragma GCC unroll 12
      for (Index at = 0; at < 2 * height; ++at) {
        sums[at] +=
            Sums(_mm256_maddubs_epi16(_mm256_set1_epi32(a[at / 2 * pairs_ + pair]), b[at % 2]));
      }
    }
    std::array<Pairs, height> done;
#pragma GCC unroll 12
    for (Index at = 0; at < 2 * height; ++at)
      _mm256_store_si256(reinterpret_cast<__m256i*>(done.data()) + at, __m256i(sums[at]));
    for (Index i = 0; i < rows.size(); ++i) {
      const std::uint16_t* const from = (done.data() + i)->lanes.data();
      Real* const c = &x_.c.at<Real>(rows.begin + i, cols.begin);
      if (cols.size() == width) {  // A constant length lets the compiler unroll the loop.
        write(from, c, width);
      } else {
        write(from, c, cols.size());
      }
    }
  }

  [[TANDEM_AVX2, gnu::always_inline]] void write(const std::uint16_t* sums, Real* c,
                                                 Index count) const {
    if (x_.accumulate) {
      for (Index j = 0; j < count; ++j) c[j] += static_cast<Real>(sums[j]);
    } else {
      for (Index j = 0; j < count; ++j) c[j] = static_cast<Real>(sums[j]);
    }
  }

  const HeldProduct x_;
  /// Pairs of bytes in a row of A, padded with zeros.
  Index pairs_;
  std::vector<std::uint8_t> bytes_;
  std::vector<std::int32_t> a_;
  std::vector<Pairs> b_;
};

}  // namespace

Index multiply_as_byte_pairs(const HeldProduct& product) {
  return product.type == WordType::float32 ? PairProduct<float>(product).run()
                                           : PairProduct<double>(product).run();
}

}  // namespace tandem::tcu::detail

#endif
