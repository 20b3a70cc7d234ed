// A few rows of C stay in vector registers while the rows of B pass, and A is read where it lies.
#include <tandem/tcu/kernels/special_products.hpp>
#include <tandem/tcu/kernels/vectors.hpp>

#include <cstring>

namespace tandem::tcu::detail {
namespace {

/// Of B, in real numbers. It then fits the first cache.
constexpr Index longest_side = 64;

/// A product of reals. A complex entry of A is two `parts`, and the rows of B for them are the
/// complex row and i times it.
template <class Real, Index parts>
struct SmallProduct {
  Index rows, inner, cols;
  const Real* a;
  Strides a_strides;
  const Real* b;
  Real* c;
  Index c_pitch;
  bool accumulate;

  template <std::size_t bytes, Index height, Index width>
  void block(Index top, Index left) const {
    // GCC drops the attribute from an alias that depends on a template's parameter.
    typedef Real Vector __attribute__((vector_size(bytes)));  // NOLINT(modernize-use-using)
    constexpr Index length = bytes / sizeof(Real);
    Vector sums[height][width] = {};  // NOLINT(modernize-avoid-c-arrays)
    const Real* factors = a + top * a_strides.row;
    const Real* row = b + left;
    for (Index k = 0; k < inner; ++k, factors += a_strides.col) {
#pragma GCC unroll 2
      for (Index part = 0; part < parts; ++part, row += cols) {
#pragma GCC unroll 16
        for (Index at = 0; at < height * width; ++at) {
          Vector words;
          std::memcpy(&words, row + at % width * length, bytes);
          sums[at / width][at % width] += factors[at / width * a_strides.row + part] * words;
        }
      }
    }
#pragma GCC unroll 16
    for (Index at = 0; at < height * width; ++at) {
      Real* const target = c + (top + at / width) * c_pitch + left + at % width * length;
      Vector words{};
      if (accumulate) std::memcpy(&words, target, bytes);
      words += sums[at / width][at % width];
      std::memcpy(target, &words, bytes);
    }
  }

  /// Rows that lie far apart are not fetched ahead by the processor.
  void fetch(Index row) const {
    constexpr Index line = 64 / sizeof(Real);
    for (Index j = 0; j < cols; j += line) __builtin_prefetch(c + row * c_pitch + j, 1, 2);
    if (a_strides.col != parts) return;
    for (Index k = 0; k < inner * parts; k += line)
      __builtin_prefetch(a + row * a_strides.row + k, 0, 2);
  }

  template <std::size_t bytes, Index height, Index width>
  void by_blocks() const {
    constexpr Index across = width * bytes / sizeof(Real);
    constexpr Index ahead = 8;
    Index top = 0;
    for (; top + height <= rows; top += height) {
      for (Index i = top + ahead; c_pitch != cols && i < std::min(top + ahead + height, rows); ++i)
        fetch(i);
      for (Index left = 0; left < cols; left += across) block<bytes, height, width>(top, left);
    }
    if constexpr (height > 4) {
      for (Index left = 0; top + 4 <= rows && left < cols; left += across)
        block<bytes, 4, width>(top, left);
      if (top + 4 <= rows) top += 4;
    }
    for (; top < rows; ++top) {
      for (Index left = 0; left < cols; left += across) block<bytes, 1, width>(top, left);
    }
  }

  /// The sums take half of the registers.
  template <std::size_t bytes>
  void run() const {
    const Index vectors = cols / static_cast<Index>(bytes / sizeof(Real));
    if (bytes == 64 && vectors % 4 == 0) return by_blocks<bytes, 4, 4>();
    vectors % 2 == 0 ? by_blocks<bytes, bytes / 8, 2>() : by_blocks<bytes, 8, 1>();
  }
};

template <class Real, Word T>
bool multiply_as(const HeldProduct& x) {
  constexpr Index parts = std::same_as<T, Complex> ? 2 : 1;
  const Index cols = x.cols * parts;
  const std::size_t row_bytes = static_cast<std::size_t>(cols) * sizeof(Real);
  if (cols > longest_side || x.inner * parts > longest_side || row_bytes % 32 != 0 ||
      vector_bytes() < 32)
    return false;

  alignas(64) std::array<Real, longest_side * longest_side> packed;
  const auto* b = static_cast<const Real*>(x.b.first);
  if (parts > 1 || x.b.strides != Strides{x.cols, 1}) {
    T* const words = reinterpret_cast<T*>(packed.data());
    copy_held(x.type, {x.inner, x.cols}, x.b, {words, {cols, 1}});
    if constexpr (parts > 1) {
      for (T* row = words; row != words + x.inner * cols; row += cols)
        std::transform(row, row + x.cols, row + x.cols, [](T z) { return T(-z.imag(), z.real()); });
    }
    b = packed.data();
  }
  const auto multiply = [&](Range rows, const Held& c) {
    const SmallProduct<Real, parts> product{
        rows.size(),
        x.inner,
        cols,
        reinterpret_cast<const Real*>(&x.a.at<T>(rows.begin, 0)),
        {x.a.strides.row * parts, x.a.strides.col * parts},
        b,
        static_cast<Real*>(c.first),
        c.strides.row * parts,
        x.accumulate};
    with_wide_vectors([product](auto bytes) { product.template run<bytes>(); },
                      row_bytes % 64 == 0 ? 64 : 32);
  };
  if (x.c.strides.col == 1) {
    multiply({0, x.rows}, x.c);
    return true;
  }

  alignas(64) std::array<Real, 32 * longest_side> turned;
  for (const Range rows : Tiles(x.rows, 32)) {
    const Held part{&x.c.at<T>(rows.begin, 0), x.c.strides};
    const Held copy{turned.data(), {x.cols, 1}};
    if (x.accumulate) copy_held(x.type, {rows.size(), x.cols}, part, copy);
    multiply(rows, copy);
    copy_held(x.type, {x.cols, rows.size()}, {copy.first, {1, x.cols}},
              {part.first, {part.strides.col, part.strides.row}});
  }
  return true;
}

}  // namespace

bool multiply_small(const HeldProduct& product) {
  if (product.type == WordType::float32) return multiply_as<float, float>(product);
  if (product.type == WordType::float64) return multiply_as<double, double>(product);
  if (product.type == WordType::complex128) return multiply_as<double, Complex>(product);
  // With longer rows, skipping the zeros of A is worth more.
  return product.cols <= 32 && multiply_as<std::uint64_t, Integer>(product);
}

}  // namespace tandem::tcu::detail
