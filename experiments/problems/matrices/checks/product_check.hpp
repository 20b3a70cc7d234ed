#pragma once

#include <tandem/experiments/problems/host_matrix.hpp>
#include <tandem/experiments/problems/sum_check.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace tandem::experiments {

/// How many columns a ProductCheck should take together to stay within about 2^28 operations.
[[nodiscard]] tcu::Index columns_per_check(tcu::WordType word, tcu::Index rows, tcu::Index inner,
                                           tcu::Index cols);

/// The memory of a ProductCheck: for each row of A and of B, for each of its groups, and for each
/// column.
inline constexpr double check_bytes_per_row = 128;
inline constexpr double check_bytes_per_sum = 24;
inline constexpr double check_bytes_per_column = 48;

/// What a ProductCheck of one panel is told of the whole product.
struct ProductPanel {
  /// The panel's first row and column.
  tcu::Shape corner{};
  /// How many rows of B it takes at a time.
  tcu::Index depth = std::numeric_limits<tcu::Index>::max();
  double largest_a = 0;
  double largest_b = 0;
};

/// Throws an InputError unless an entry of row `row` whose terms have these magnitudes fits a T.
template <tcu::Word T>
void require_no_overflow(double magnitudes, tcu::Index row) {
  if (magnitudes <= Rounding<T>::largest) return;
  throw InputError("row " + std::to_string(row + 1) + " of the product could overflow " +
                   std::string(word_name(tcu::word_type_of<T>)) + " words; scale the input" +
                   (Rounding<T>::largest < 1e300 ? ", or use --word double" : ""));
}

/// Throws an InputError if a fast scheme has given `word`, because its own sums overflowed.
template <tcu::Word T>
void require_no_overflow_within(T word, double error_growth, double largest_a, double largest_b) {
  if (std::isfinite(magnitude(word)) ||
      error_growth * std::max(largest_a, 1.0) * std::max(largest_b, 1.0) <= Rounding<T>::largest)
    return;
  throw InputError(
      "the scheme's sums of blocks overflow " + std::string(word_name(tcu::word_type_of<T>)) +
      " words, though the product would not; scale the input, or use a classical product");
}

/// Checks C = A·B with plain loops, independently of BLAS and of the machines.
///
/// The columns are taken in groups, and each group's sum under random weights x is compared: C·x
/// against A·(B·x). With one column to a group that is the naive product, entry by entry; with more
/// it is Freivalds' test, and x also brings the columns of B to one scale. Integers must agree
/// exactly. For other words the worst case of rounding is 2(inner + group + 2)·ε·|A|·|B|·|x|.
template <tcu::Word T>
class ProductCheck {
 public:
  /// Throws InputError if the product could overflow a word.
  ProductCheck(const HostMatrix<T>& a, const HostMatrix<T>& b, tcu::Index group,
               const ProductPanel& panel = {});

  /// `error_growth` is that of a ProductSolver.
  [[nodiscard]] Assessment assess(tcu::Machine& machine, const tcu::View<T>& c,
                                  double error_growth = 0) const;
  /// Its two steps, for a product in several panels: gives the first wrong entry, and adds the
  /// others to `check`, whose verdict counts only if some panel `has_terms`.
  [[nodiscard]] std::optional<std::string> find_fault(tcu::Machine& machine, const tcu::View<T>& c,
                                                      double error_growth,
                                                      SumCheck<T>& check) const;
  [[nodiscard]] bool has_terms() const { return largest_sum_ > 0; }

 private:
  using Sum = std::conditional_t<std::same_as<T, tcu::Integer>, std::uint64_t, Wide<T>>;

  /// Weighted sums, and the same sums of absolute values.
  struct Sums {
    explicit Sums(std::size_t size) : values(size), magnitudes(size) {}
    std::vector<Sum> values;
    std::vector<double> magnitudes;
  };

  /// Gives for each group by how much at most its weights shrink a column.
  std::vector<double> choose_weights(const HostMatrix<T>& b);
  void expect(const HostMatrix<T>& a, tcu::Range rows, const std::vector<Sums>& b_rows);
  [[nodiscard]] Sums sum_groups(const std::vector<T>& row) const;

  tcu::Index inner_;
  std::size_t group_;
  tcu::Shape corner_;
  std::vector<Sum> weights_;
  std::vector<Sums> expected_rows_;
  /// No operation on the way to those was rounded.
  bool is_exact_ = false;
  double largest_sum_ = 0;
  double largest_a_;
  double largest_b_;
};

}  // namespace tandem::experiments
