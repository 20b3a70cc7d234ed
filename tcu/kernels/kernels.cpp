#include <tandem/tcu/instructions/interruption.hpp>
#include <tandem/tcu/kernels/blas.hpp>
#include <tandem/tcu/kernels/kernels.hpp>
#include <tandem/tcu/kernels/special_products.hpp>
#include <tandem/tcu/kernels/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <limits>
#include <numeric>
#include <vector>

namespace tandem::tcu {
namespace {

constexpr Index largest_blas_size = std::numeric_limits<blasint>::max();

/// Rows of A and C per BLAS call. It bounds the scratch that an oddly strided operand needs.
constexpr Index rows_per_pass = Index{1} << 14;

template <Word T>
void copy_words(Shape shape, const Held source, const Held target) {
  for (Index i = 0; i < shape.rows; ++i) {
    if (source.strides.col == 1 && target.strides.col == 1) {
      std::copy_n(&source.at<T>(i, 0), shape.cols, &target.at<T>(i, 0));
    } else {
      for (Index j = 0; j < shape.cols; ++j) target.at<T>(i, j) = source.at<T>(i, j);
    }
  }
}

/// An operand in a layout that BLAS takes: where it lies if possible, else in a packed copy.
template <Word T>
class BlasMatrix {
 public:
  BlasMatrix(const Held& held, Shape shape, bool may_transpose) : held_(held), shape_(shape) {
    const auto [down, across] = held.strides;
    if (fits(shape.rows, down, shape.cols, across)) {
      pitch_ = std::max(down, shape.cols);
    } else if (may_transpose && fits(shape.cols, across, shape.rows, down)) {
      pitch_ = std::max(across, shape.rows);
      transposed_ = true;
    } else {
      packed_.resize(static_cast<std::size_t>(shape.rows * shape.cols));
      pitch_ = shape.cols;
      copy_words<T>(shape, held, {packed_.data(), {pitch_, 1}});
    }
  }

  [[nodiscard]] T* data() {
    return packed_.empty() ? static_cast<T*>(held_.first) : packed_.data();
  }
  [[nodiscard]] blasint pitch() const { return static_cast<blasint>(pitch_); }
  [[nodiscard]] CBLAS_TRANSPOSE layout() const { return transposed_ ? CblasTrans : CblasNoTrans; }

  void write_back() {
    if (!packed_.empty()) copy_words<T>(shape_, {data(), {pitch_, 1}}, held_);
  }

 private:
  static bool fits(Index lines, Index pitch, Index length, Index spacing) {
    return (length == 1 || spacing == 1) && (lines == 1 || pitch >= length) &&
           pitch <= largest_blas_size;
  }

  Held held_;
  Shape shape_;
  Index pitch_ = 0;
  bool transposed_ = false;
  std::vector<T> packed_;
};

template <Word T>
void multiply_with_blas(const detail::Blas& blas, const HeldProduct& product) {
  BlasMatrix<T> a(product.a, {product.rows, product.inner}, true);
  BlasMatrix<T> b(product.b, {product.inner, product.cols}, true);
  BlasMatrix<T> c(product.c, {product.rows, product.cols}, false);
  const auto call = [&](auto gemm, auto alpha, auto beta) {
    gemm(CblasRowMajor, a.layout(), b.layout(), static_cast<blasint>(product.rows),
         static_cast<blasint>(product.cols), static_cast<blasint>(product.inner), alpha, a.data(),
         a.pitch(), b.data(), b.pitch(), beta, c.data(), c.pitch());
  };
  const T one(1);
  const T keep = product.accumulate ? one : T{};
  if constexpr (std::same_as<T, float>) call(blas.sgemm, one, keep);
  if constexpr (std::same_as<T, double>) call(blas.dgemm, one, keep);
  if constexpr (std::same_as<T, Complex>) call(blas.zgemm, &one, &keep);
  c.write_back();
}

constexpr Index zeros_at_once = 8;

/// Whether so many words of A from (row, col) on have no bit set, and are not the row's last.
template <class T>
bool starts_with_zeros(const HeldProduct& x, Index row, Index col) {
  if (x.a.strides.col != 1 || col + zeros_at_once >= x.inner) return false;
  std::array<std::uint64_t, zeros_at_once * sizeof(T) / 8> bits;
  std::memcpy(bits.data(), &x.a.at<T>(row, col), sizeof(bits));
  return std::reduce(bits.begin(), bits.end(), std::uint64_t{0}, std::bit_or<>()) == 0;
}

// BLAS has no integers. They are summed as unsigned ones, whose wrap-around is defined.
template <Word T, class Sum = std::conditional_t<std::same_as<T, Integer>, std::uint64_t, T>>
void multiply_by_loops(const HeldProduct product, bool skips_zeros) {
  const auto cols = static_cast<std::size_t>(product.cols);
  const bool packs = product.b.strides.col != 1;
  std::vector<Sum> packed(static_cast<std::size_t>(packs ? product.inner + 1 : 1) * cols);
  Sum* const sums = packed.data();
  const Held b = packs ? Held{sums + cols, {product.cols, 1}} : product.b;
  if (packs) copy_words<T>({product.inner, product.cols}, product.b, b);

  for (Index i = 0; i < product.rows; ++i) {
    bool adds_nothing = product.accumulate;
    std::fill_n(sums, cols, Sum{});
    for (Index k = 0; k < product.inner; ++k) {
      while (skips_zeros && starts_with_zeros<Sum>(product, i, k)) k += zeros_at_once;
      const Sum factor = product.a.at<Sum>(i, k);
      if (skips_zeros && factor == Sum{}) continue;
      adds_nothing = false;
      const Sum* const row = &b.at<Sum>(k, 0);
      for (std::size_t j = 0; j < cols; ++j) sums[j] += factor * row[j];
    }
    for (Index j = 0; j < product.cols && !adds_nothing; ++j) {
      auto& c = product.c.at<Sum>(i, j);
      c = (product.accumulate ? c : Sum{}) + sums[j];
    }
  }
}

/// The sketches of a sparse product are nearly all zeros, and loops that skip those beat BLAS.
/// A zero times an infinity or a NaN is not zero, so B must have none.
template <Word T>
bool pays_to_skip_zeros(const HeldProduct x) {
  if constexpr (std::is_floating_point_v<T>) {
    if (x.a.strides.col != 1 || x.b.strides.col != 1 || std::min(x.rows, x.cols) < 64) return false;
    Index nonzeros = 0;
    for (Index i = 0; i < x.rows; ++i) {
      const T* const row = &x.a.at<T>(i, 0);
      for (Index k = 0; k < x.inner; ++k) nonzeros += row[k] != 0 ? 1 : 0;
      if (32 * nonzeros > (i + 16) * x.inner) return false;
    }
    Index finite = 0;
    for (Index k = 0; k < x.inner; ++k) {
      const T* const row = &x.b.at<T>(k, 0);
      for (Index j = 0; j < x.cols; ++j)
        finite += std::abs(row[j]) <= std::numeric_limits<T>::max() ? 1 : 0;
    }
    return finite == x.inner * x.cols;
  }
  return std::integral<T>;
}

/// Gives false, and does nothing, where that does not pay. For integers it always does.
template <Word T>
bool multiply_skipping_zeros(const HeldProduct& product) {
  bool pays = false;
  if constexpr (!std::same_as<T, Complex>) {
    detail::with_widest_vectors([&](auto) {
      pays = pays_to_skip_zeros<T>(product);
      if (pays) multiply_by_loops<T>(product, true);
    });
  }
  return pays;
}

template <Word T>
HeldProduct rows_of(HeldProduct product, Range rows) {
  product.rows = rows.size();
  product.a.first = &product.a.at<T>(rows.begin, 0);
  product.c.first = &product.c.at<T>(rows.begin, 0);
  return product;
}

template <Word T>
void multiply_words(const HeldProduct& whole) {
  if (whole.inner == 0) {
    T zero{};
    if (!whole.accumulate) copy_words<T>({whole.rows, whole.cols}, {&zero, {}}, whole.c);
    return;
  }
  const Index done =
      std::same_as<T, Integer> ? detail::multiply_sliding(whole) : detail::multiply_as_bytes(whole);
  if (done == whole.rows) return;
  const HeldProduct product = rows_of<T>(whole, {done, whole.rows});
  if (detail::multiply_small(product)) return;
  if (multiply_skipping_zeros<T>(product)) return;
  if constexpr (!std::same_as<T, Integer>) {
    const detail::Blas* const blas = detail::blas();
    if (blas == nullptr) return multiply_by_loops<T>(product, false);
    // BLAS cannot be interrupted, so it gets some seconds' work at most.
    const Index few_rows = std::max<Index>(256, (Index{1} << 33) / product.inner / product.cols);
    for (const Range rows : Tiles(product.rows, std::min(rows_per_pass, few_rows))) {
      detail::checkpoint();
      multiply_with_blas<T>(*blas, rows_of<T>(product, rows));
    }
  }
}

}  // namespace

void multiply_by_blas(const HeldProduct& product) {
  if (detail::blas() == nullptr) throw std::bad_alloc();
  multiply_with_blas<double>(*detail::blas(), product);
}

void multiply_held(const HeldProduct& product) {
  if (product.arithmetic != nullptr) {
    HeldProduct plain = product;
    plain.arithmetic = nullptr;
    return product.arithmetic->multiply(plain);
  }
  with_word_type(product.type, [&]<Word T>(T) { multiply_words<T>(product); });
}

void copy_held(WordType type, Shape shape, const Held& source, const Held& target) {
  with_word_type(type, [&]<Word T>(T) { copy_words<T>(shape, source, target); });
}

}  // namespace tandem::tcu
