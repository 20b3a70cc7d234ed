#include <tandem/tcu/kernels/special_products.hpp>
#include <tandem/tcu/kernels/vectors.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

namespace tandem::tcu::detail {
namespace {

/// A whole number plus this has that number in its last bits.
constexpr double whole_shift = 0x1.8p52;

/// Three vectors of rows by four columns of C, from (top + i, j) on. A's entry (top + i, k) is a[i
/// − k].
template <std::size_t bytes>
void sliding_block(const HeldProduct& x, const double* a, const double* b, Index i, Index j,
                   Index top) {
  typedef double Reals __attribute__((vector_size(bytes)));    // NOLINT(modernize-use-using)
  typedef Integer Wholes __attribute__((vector_size(bytes)));  // NOLINT(modernize-use-using)
  constexpr Index length = bytes / sizeof(double);
  Reals sums[12] = {};  // NOLINT(modernize-avoid-c-arrays)
  const Index cols = x.cols;
  for (Index k = 0, inner = x.inner; k < inner; ++k) {
#pragma GCC unroll 12
    for (Index at = 0; at < 12; ++at) {
      Reals words;
      std::memcpy(&words, a + i - k + at % 3 * length, bytes);
      sums[at] += b[k * cols + j + at / 3] * words;
    }
  }
  Integer* const c = &x.c.at<Integer>(top + i, j);
  const Index pitch = x.c.strides.col;
#pragma GCC unroll 12
  for (Index at = 0; at < 12; ++at) {
    const Wholes words =
        reinterpret_cast<Wholes>(sums[at] + whole_shift) - std::bit_cast<Integer>(whole_shift);
    std::memcpy(c + at / 3 * pitch + at % 3 * length, &words, bytes);
  }
}

}  // namespace

Index multiply_sliding(const HeldProduct& product) {
  const HeldProduct x = product;
  constexpr Index panel = 480;
  if (x.type != WordType::int64 || x.a.strides != Strides{1, -1} || x.c.strides.row != 1 ||
      x.accumulate || x.cols % 4 != 0 || x.rows < panel)
    return 0;
  std::vector<double> a(static_cast<std::size_t>(panel + x.inner));
  std::vector<double> b;
  std::vector<double> weights(static_cast<std::size_t>(x.cols));
  for (Index k = 0; k < x.inner * x.cols; ++k)
    weights[static_cast<std::size_t>(k % x.cols)] +=
        std::abs(b.emplace_back(static_cast<double>(x.b.at<Integer>(k / x.cols, k % x.cols))));
  const double weight = std::ranges::max(weights);

  Index done = 0;
  with_widest_vectors([&](auto bytes) {
    for (; done + panel <= x.rows; done += panel) {
      const Integer* const words = &x.a.at<Integer>(done, x.inner - 1);
      std::uint64_t any = 0;
      double* const reals = a.data();
      for (Index k = 0, count = panel + x.inner - 1; k < count; ++k) {
        const auto word = static_cast<std::uint64_t>(words[k]);
        any |= word;
        reals[k] =
            std::bit_cast<double>(word + std::bit_cast<std::uint64_t>(whole_shift)) - whole_shift;
      }
      if (static_cast<double>(any) * (weight + 1) >= 0x1p51) return;
      for (Index j = 0; j < x.cols; j += 4) {
        for (Index i = 0; i < panel; i += 3 * Index{bytes / sizeof(double)})
          sliding_block<bytes>(x, reals + x.inner - 1, b.data(), i, j, done);
      }
    }
  });
  return done;
}

}  // namespace tandem::tcu::detail
