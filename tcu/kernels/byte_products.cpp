#include <tandem/tcu/kernels/special_products.hpp>
#include <tandem/tcu/kernels/vectors.hpp>

#if defined(__x86_64__)

#include <immintrin.h>

#include <memory>
#include <vector>

// Vectors are kept in plain arrays, since std::array would drop their attributes.
// NOLINTBEGIN(modernize-avoid-c-arrays)
#define TANDEM_VNNI gnu::target("avx512f,avx512dq,avx512vl,avx512bw,avx512vnni")

namespace tandem::tcu::detail {
namespace {

/// The sums that stay in registers are a block of C with these rows and columns.
constexpr Index block_rows = 6;
constexpr Index block_cols = 64;
/// The rows of A that are narrowed at a time.
constexpr Index panel_rows = 8 * block_rows;

/// The rows of a narrow B lie too far apart for the processor to fetch them ahead by itself.
constexpr Index rows_ahead = 16;

constexpr __mmask16 every_lane = 0xFFFF;

__mmask16 first_lanes(Index count) {
  return count >= 16 ? every_lane : static_cast<__mmask16>((1U << std::max<Index>(count, 0)) - 1);
}

/// Up to 16 words as integers, and zeros after them. Sets bits of `lost` unless each is a whole
/// number from 0 to 127.
template <class Real>
[[TANDEM_VNNI, gnu::always_inline]] inline __m512i narrowed(const Real* words, Index count,
                                                            __m512i& lost) {
  const __mmask16 lanes = first_lanes(count);
  if constexpr (std::same_as<Real, float>) {
    const __m512 x = _mm512_maskz_loadu_ps(lanes, words);
    const __m512i whole = _mm512_maskz_cvttps_epi32(every_lane, x) & _mm512_set1_epi32(127);
    lost |= __m512i(_mm512_maskz_cvtepi32_ps(every_lane, whole)) ^ __m512i(x);
    return whole;
  } else {
    __m512i halves[2];
    for (Index half = 0; half < 2; ++half) {
      const __m512d x = _mm512_maskz_loadu_pd(static_cast<__mmask8>(lanes >> 8 * half),
                                              words + std::min(count, 8 * half));
      halves[half] = _mm512_cvttpd_epi64(x) & _mm512_set1_epi64(127);
      lost |= __m512i(_mm512_cvtepi64_pd(halves[half])) ^ __m512i(x);
    }
    return _mm512_permutex2var_epi32(
        halves[0], _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30),
        halves[1]);
  }
}

[[TANDEM_VNNI, gnu::always_inline]] inline bool is_zero(__m512i x) {
  return _mm512_test_epi32_mask(x, x) == 0;
}

template <class Real>
class ByteProduct {
 public:
  explicit ByteProduct(const HeldProduct& product)
      : x_(product), quads_(4 * ceil_div(product.inner, 16)) {}

  [[TANDEM_VNNI]] Index run() {
    if (!narrow_b()) return 0;
    a_.resize(static_cast<std::size_t>(panel_rows * quads_));
    for (const Range panel : Tiles(x_.rows, panel_rows)) {
      if (!narrow_a(panel)) return panel.begin;
      for (const Range cols : Tiles(x_.cols, block_cols)) {
        for (Index top = panel.begin; top < panel.end; top += block_rows)
          block(a_.data() + (top - panel.begin) * quads_,
                {top, std::min(top + block_rows, panel.end)}, cols);
      }
    }
    return x_.rows;
  }

 private:
  struct alignas(64) Line {
    std::int32_t quads[16];
  };

  /// Strip by strip. A lane holds four consecutive rows of one column.
  [[TANDEM_VNNI]] bool narrow_b() {
    __m512i lost{};
    narrowed(&x_.b.at<Real>(0, 0), x_.cols, lost);
    if (!is_zero(lost)) return false;  // Most products end here, before anything is allocated.
    b_ = std::make_unique_for_overwrite<Line[]>(
        static_cast<std::size_t>(ceil_div(x_.cols, block_cols) * quads_ * 4));
    const HeldProduct x = x_;  // A copy, which no store can change.
    for (Index quad = 0; quad < quads_ && is_zero(lost); ++quad) {
      for (Index j = 0; j < round_up(x.cols, block_cols); j += 16) {
        __m512i bytes{};
#pragma GCC unroll 4
        for (unsigned part = 0; part < 4; ++part) {
          const Index k = 4 * quad + part;
          if (k >= x.inner || j >= x.cols) continue;
          __builtin_prefetch(&x.b.at<Real>(std::min(k + rows_ahead, x.inner - 1), j), 0, 2);
          bytes |= _mm512_maskz_slli_epi32(
              every_lane, narrowed(&x.b.at<Real>(k, j), x.cols - j, lost), 8 * part);
        }
        _mm512_store_si512(b_.get() + (j / block_cols * quads_ + quad) * 4 + j % block_cols / 16,
                           bytes);
      }
    }
    return is_zero(lost);
  }

  [[TANDEM_VNNI]] bool narrow_a(Range rows) {
    const HeldProduct x = x_;  // A copy, which no store can change.
    auto* bytes = reinterpret_cast<__m128i*>(a_.data());
    __m512i lost{};
    for (Index i = rows.begin; i < rows.end; ++i) {
      const Real* const row = &x.a.at<Real>(i, 0);
      const Real* const later = &x.a.at<Real>(std::min(i + 8, x.rows - 1), 0);
      Index k = 0;
      for (; k + 16 <= x.inner; k += 16) {
        __builtin_prefetch(later + k, 0, 2);
        _mm_storeu_si128(bytes++,
                         _mm512_maskz_cvtepi32_epi8(every_lane, narrowed(row + k, 16, lost)));
      }
      if (k < x.inner)
        _mm_storeu_si128(
            bytes++, _mm512_maskz_cvtepi32_epi8(every_lane, narrowed(row + k, x.inner - k, lost)));
    }
    return is_zero(lost);
  }

  [[TANDEM_VNNI]] void block(const std::int32_t* a, Range rows, Range cols) const {
    constexpr Index vectors = block_cols / 16;
    for (Index i = rows.begin + block_rows; i < std::min(rows.end + block_rows, x_.rows); ++i) {
      for (Index j = cols.begin; j < cols.end; j += Index{64 / sizeof(Real)})
        __builtin_prefetch(&x_.c.at<Real>(i, j), 1, 2);
    }
    // As __m512i, whose lanes are wider, GCC 12 would copy and spill each sum at every step.
    using Sums = std::int32_t __attribute__((vector_size(64)));
    Sums sums[block_rows * vectors] = {};
    const Line* b = b_.get() + cols.begin / block_cols * quads_ * vectors;
    for (Index quad = 0; quad < quads_; ++quad, b += vectors) {
#pragma GCC unroll 24
      for (Index at = 0; at < block_rows * vectors; ++at) {
        sums[at] = Sums(_mm512_dpbusd_epi32(__m512i(sums[at]),
                                            _mm512_set1_epi32(a[at / vectors * quads_ + quad]),
                                            _mm512_load_si512(b + at % vectors)));
      }
    }
    const Held c{&x_.c.at<Real>(rows.begin, cols.begin), {x_.c.strides.row, 1}};
    const bool adds = x_.accumulate;
    const bool whole = rows.size() == block_rows && cols.size() == block_cols;
#pragma GCC unroll 24
    for (Index at = 0; at < block_rows * vectors; ++at) {
      const Index i = at / vectors;
      const Index j = at % vectors * 16;
      if (whole) {
        write(__m512i(sums[at]), &c.at<Real>(i, j), 16, adds);
      } else if (i < rows.size() && j < cols.size()) {
        write(__m512i(sums[at]), &c.at<Real>(i, j), cols.size() - j, adds);
      }
    }
  }

  [[TANDEM_VNNI, gnu::always_inline]] static void write(__m512i sums, Real* c, Index count,
                                                        bool adds) {
    const __mmask16 lanes = first_lanes(count);
    const __mmask16 kept = adds ? lanes : 0;
    if constexpr (std::same_as<Real, float>) {
      _mm512_mask_storeu_ps(c, lanes,
                            _mm512_maskz_loadu_ps(kept, c) + _mm512_maskz_cvtepi32_ps(lanes, sums));
    } else {
      const __m256i halves[2] = {_mm512_maskz_extracti32x8_epi32(0xFF, sums, 0),
                                 _mm512_maskz_extracti32x8_epi32(0xFF, sums, 1)};
      for (Index at = 0; at < std::min<Index>(count, 16); at += 8) {
        const auto half = static_cast<__mmask8>(lanes >> at);
        _mm512_mask_storeu_pd(c + at, half,
                              _mm512_maskz_loadu_pd(static_cast<__mmask8>(kept >> at), c + at) +
                                  _mm512_maskz_cvtepi32_pd(half, halves[at / 8]));
      }
    }
  }

  const HeldProduct x_;
  /// Groups of four bytes in a row of A, padded with zeros.
  Index quads_;
  std::vector<std::int32_t> a_;
  std::unique_ptr<Line[]> b_;
};

}  // namespace

Index multiply_as_bytes(const HeldProduct& product) {
  static const bool vnni = vector_bytes() == 64 && __builtin_cpu_supports("avx512bw") &&
                           __builtin_cpu_supports("avx512vnni");
  if (product.type != WordType::float32 && product.type != WordType::float64) return 0;
  // Smaller products would not repay the narrowing, and a longer sum could pass 2^31.
  if (vector_bytes() < 32 || std::min({product.rows, product.inner, product.cols}) < 32 ||
      product.inner > Index{1} << 17 || product.a.strides.col != 1 || product.b.strides.col != 1 ||
      product.c.strides.col != 1)
    return 0;
  try {
    if (!vnni) return multiply_as_byte_pairs(product);
    return product.type == WordType::float32 ? ByteProduct<float>(product).run()
                                             : ByteProduct<double>(product).run();
  } catch (const std::bad_alloc&) {  // Nothing is written yet, and BLAS needs no room.
    return 0;
  }
}

}  // namespace tandem::tcu::detail
// NOLINTEND(modernize-avoid-c-arrays)

#else

tandem::tcu::Index tandem::tcu::detail::multiply_as_bytes(const HeldProduct& /*product*/) {
  return 0;
}

#endif
