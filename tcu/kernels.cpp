#include <tandem/tcu/byte_products.hpp>
#include <tandem/tcu/kernels.hpp>
#include <tandem/tcu/small_products.hpp>
#include <tandem/tcu/vectors.hpp>

#include <cblas.h>

#include <algorithm>
#include <cstdint>
#include <limits>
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
void multiply_with_blas(const HeldProduct& product) {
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
  if constexpr (std::same_as<T, float>) call(cblas_sgemm, one, keep);
  if constexpr (std::same_as<T, double>) call(cblas_dgemm, one, keep);
  if constexpr (std::same_as<T, Complex>) call(cblas_zgemm, &one, &keep);
  c.write_back();
}

// BLAS has no integers. Unsigned arithmetic makes the wrap-around defined.
void multiply_integers(const HeldProduct product) {
  using Wrapping = std::uint64_t;
  const auto cols = static_cast<std::size_t>(product.cols);
  std::vector<Wrapping> packed(static_cast<std::size_t>(product.inner + 1) * cols);
  Wrapping* const sums = packed.data();
  Wrapping* const b = sums + cols;
  copy_words<Integer>({product.inner, product.cols}, product.b, {b, {product.cols, 1}});

  for (Index i = 0; i < product.rows; ++i) {
    bool adds_nothing = product.accumulate;
    std::fill_n(sums, cols, 0);
    for (Index k = 0; k < product.inner; ++k) {
      const Wrapping factor = product.a.at<Wrapping>(i, k);
      if (factor == 0) continue;  // The sketches of a sparse product are nearly all zeros.
      adds_nothing = false;
      const Wrapping* const row = b + k * product.cols;
      for (std::size_t j = 0; j < cols; ++j) sums[j] += factor * row[j];
    }
    for (Index j = 0; j < product.cols && !adds_nothing; ++j) {
      auto& c = product.c.at<Wrapping>(i, j);
      c = (product.accumulate ? c : 0) + sums[j];
    }
  }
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
  const Index done = detail::multiply_as_bytes(whole);
  if (done == whole.rows) return;
  const HeldProduct product = rows_of<T>(whole, {done, whole.rows});
  if (detail::multiply_small(product)) return;
  if constexpr (std::same_as<T, Integer>) {
    detail::with_widest_vectors([&](auto) { multiply_integers(product); });
  } else {
    for (const Range rows : Tiles(product.rows, rows_per_pass))
      multiply_with_blas<T>(rows_of<T>(product, rows));
  }
}

}  // namespace

void multiply_held(const HeldProduct& product) {
  with_word_type(product.type, [&]<Word T>(T) { multiply_words<T>(product); });
}

void copy_held(WordType type, Shape shape, const Held& source, const Held& target) {
  with_word_type(type, [&]<Word T>(T) { copy_words<T>(shape, source, target); });
}

void set_unit_threads(int threads) { openblas_set_num_threads(threads); }

}  // namespace tandem::tcu
