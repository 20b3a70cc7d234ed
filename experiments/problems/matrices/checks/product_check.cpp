#include <tandem/experiments/problems/matrices/checks/product_check.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cfenv>
#include <cmath>

namespace tandem::experiments {

using tcu::Index;

namespace {

/// In several lanes, since each step of one would wait for the one before.
template <class T>
double largest_in(const std::vector<T>& words) {
  std::array<double, 8> largest{};
  std::size_t at = 0;
  for (; at + largest.size() <= words.size(); at += largest.size()) {
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < largest.size(); ++lane)
      largest[lane] = std::max(largest[lane], magnitude(words[at + lane]));
  }
  for (; at < words.size(); ++at) largest[0] = std::max(largest[0], magnitude(words[at]));
  return std::ranges::max(largest);
}

/// sums += Σ as(factors[k])·(rows[k].*part), over the `terms` whose factors are not zero.
template <class T, class Row, class Sum, class As>
void add_products(const std::vector<T>& factors, const std::vector<Row>& rows, tcu::Range terms,
                  std::vector<Sum> Row::*part, Row& total, As as) {
  std::vector<Sum>& sums = total.*part;
  const auto add = [&](std::size_t first, auto groups) {
    constexpr std::size_t width = decltype(groups)::value;
    std::array<Sum, width> held;
#pragma GCC unroll 32
    for (std::size_t g = 0; g < width; ++g) held[g] = sums[first + g];
    for (auto k = static_cast<std::size_t>(terms.begin); std::cmp_less(k, terms.end); ++k) {
      if (factors[k] == T{}) continue;
      const Sum* const row = (rows[k].*part).data() + first;
      const Sum factor = as(factors[k]);
#pragma GCC unroll 32
      for (std::size_t g = 0; g < width; ++g) held[g] += factor * row[g];
    }
#pragma GCC unroll 32
    for (std::size_t g = 0; g < width; ++g) sums[first + g] = held[g];
  };
  tcu::detail::with_widest_vectors([&](auto) {
    std::size_t first = 0;
    constexpr std::size_t wide = std::is_floating_point_v<Sum> ? 32 : 4;
    for (; first + wide <= sums.size(); first += wide)
      add(first, std::integral_constant<std::size_t, wide>());
    for (; wide > 4 && first + 4 <= sums.size(); first += 4)
      add(first, std::integral_constant<std::size_t, 4>());
    for (; first < sums.size(); ++first) add(first, std::integral_constant<std::size_t, 1>());
  });
}

}  // namespace

Index columns_per_check(tcu::WordType word, Index rows, Index inner, Index cols) {
  // A float's rounding allowance, summed over a group, would be as large as a wrong entry.
  if (word == tcu::WordType::float32) return 1;
  const double operations =
      static_cast<double>(rows) * static_cast<double>(inner) * static_cast<double>(cols);
  const double group = std::ceil(operations * 0x1p-28);
  return group < static_cast<double>(cols) ? static_cast<Index>(group) : cols;
}

template <tcu::Word T>
std::vector<double> ProductCheck<T>::choose_weights(const HostMatrix<T>& b) {
  const auto cols = static_cast<std::size_t>(b.shape.cols);
  const bool scales = group_ > 1 && !std::integral<T>;
  std::vector<double> largest(cols, scales ? 0 : 1);
  for (Index k = 0; scales && k < inner_; ++k) {
    std::ranges::transform(b.row(k), largest, largest.begin(),
                           [](T word, double most) { return std::max(most, magnitude(word)); });
  }
  const RandomEntries random(0, 0);
  std::vector<double> shrinking((cols + group_ - 1) / group_);
  for (std::size_t col = 0; col < cols; ++col) {
    const double scale = largest[col] > 0 ? std::clamp(largest[col], 0x1p-900, 0x1p900) : 1;
    shrinking[col / group_] = std::max(shrinking[col / group_], scale);
    if constexpr (std::integral<T>) {
      // Odd, so no error times it is 0 mod 2^64.
      weights_.push_back(random.bits(0, static_cast<Index>(col)) | 1);
    } else {
      weights_.push_back(scales ? (1 + random.fraction(0, static_cast<Index>(col))) / scale : 1);
    }
  }
  return shrinking;
}

template <tcu::Word T>
ProductCheck<T>::ProductCheck(const HostMatrix<T>& a, const HostMatrix<T>& b, Index group,
                              const ProductPanel& panel)
    : inner_(a.shape.cols),
      group_(static_cast<std::size_t>(std::max<Index>(group, 1))),
      corner_(panel.corner),
      largest_a_(panel.largest_a),
      largest_b_(panel.largest_b) {
  const std::vector<double> shrinking = choose_weights(b);
  const std::size_t groups = shrinking.size();
  expected_rows_.resize(static_cast<std::size_t>(a.shape.rows), Sums(groups));
  std::feclearexcept(FE_INEXACT);
  for (const tcu::Range terms : tcu::Tiles(inner_, std::clamp<Index>(inner_, 1, panel.depth))) {
    std::vector<Sums> b_rows;
    b_rows.reserve(static_cast<std::size_t>(terms.size()));
    for (Index k = terms.begin; k < terms.end; ++k) {
      const std::vector<T> row = b.row(k);
      largest_b_ = std::max(largest_b_, largest_in(row));
      b_rows.push_back(sum_groups(row));
    }
    const HostMatrix<T> factors = a.part({0, a.shape.rows}, terms);
    for (const tcu::Range rows :
         tcu::Tiles(a.shape.rows, std::clamp<Index>((1 << 15) / terms.size(), 1, 16)))
      expect(factors, rows, b_rows);
  }
  for (Index i = corner_.rows; const Sums& expected : expected_rows_) {
    for (std::size_t g = 0; g < groups; ++g) {
      require_no_overflow<T>(expected.magnitudes[g] * shrinking[g], i);
      largest_sum_ = std::max(largest_sum_, expected.magnitudes[g]);
    }
    ++i;
  }
  is_exact_ = std::fetestexcept(FE_INEXACT) == 0;
}

// A few rows of B at a time serve all these rows of A from the cache.
template <tcu::Word T>
void ProductCheck<T>::expect(const HostMatrix<T>& a, tcu::Range rows,
                             const std::vector<Sums>& b_rows) {
  std::vector<std::vector<T>> factors;
  for (Index i = rows.begin; i < rows.end; ++i)
    largest_a_ = std::max(largest_a_, largest_in(factors.emplace_back(a.row(i))));
  for (const tcu::Range terms : tcu::Tiles(a.shape.cols, 48)) {
    tcu::detail::checkpoint();
    for (auto sums = expected_rows_.begin() + rows.begin; const std::vector<T>& row : factors) {
      add_products(row, b_rows, terms, &Sums::values, *sums,
                   [](T x) { return static_cast<Sum>(x); });
      add_products(row, b_rows, terms, &Sums::magnitudes, *sums++,
                   [](T x) { return magnitude(x); });
    }
  }
}

template <tcu::Word T>
auto ProductCheck<T>::sum_groups(const std::vector<T>& row) const -> Sums {
  Sums sums((row.size() + group_ - 1) / group_);
  for (std::size_t g = 0, col = 0; col < row.size(); ++g) {
    Sum value{};
    double magnitudes = 0;
    for (const std::size_t end = std::min(col + group_, row.size()); col < end; ++col) {
      value += static_cast<Sum>(row[col]) * weights_[col];
      magnitudes +=
          magnitude(row[col]) * (std::same_as<T, tcu::Integer> ? 1 : magnitude(weights_[col]));
    }
    sums.values[g] = value;
    sums.magnitudes[g] = magnitudes;
  }
  return sums;
}

template <tcu::Word T>
Assessment ProductCheck<T>::assess(tcu::Machine& machine, const tcu::View<T>& c,
                                   double error_growth) const {
  SumCheck<T> check(error_growth > 0);
  if (auto fault = find_fault(machine, c, error_growth, check)) return {std::move(fault)};
  return has_terms() ? check.overall() : Assessment{};
}

template <tcu::Word T>
std::optional<std::string> ProductCheck<T>::find_fault(tcu::Machine& machine, const tcu::View<T>& c,
                                                       double error_growth,
                                                       SumCheck<T>& check) const {
  const bool fast = error_growth > 0;
  const auto terms = static_cast<double>(inner_);
  const double roundings = 2 * (terms + static_cast<double>(group_) + 2);
  const double normwise = fast ? Rounding<T>::normwise(error_growth) * largest_a_ * largest_b_ : 0;
  const std::vector<double> weights = sum_groups(std::vector<T>(weights_.size(), T{1})).magnitudes;
  if (!is_exact_) check.expect_rounded_values();
  for (Index i = 0; i < c.rows(); ++i) {
    const std::vector<T> row = machine.inspect(c.row(i));
    if (fast) {
      for (const T word : row)
        require_no_overflow_within(word, error_growth, largest_a_, largest_b_);
    }
    const Sums found = sum_groups(row);
    const auto& [values, magnitudes] = expected_rows_[static_cast<std::size_t>(i)];
    // A fast scheme leaves noise where no term goes. That is held to the scale of the row.
    double beside = *std::ranges::max_element(magnitudes);
    if (beside == 0) beside = largest_sum_ > 0 ? largest_sum_ : largest_a_ * largest_b_;
    for (std::size_t g = 0; g < values.size(); ++g) {
      const double worst = normwise * weights[g] +
                           roundings * (Rounding<T>::epsilon * magnitudes[g] +
                                        Rounding<T>::underflow * 2 * std::max(weights[g], 1.0));
      const double size = magnitude(values[g]);
      const double scale = magnitudes[g] > 0 || !fast ? magnitudes[g] : beside;
      const char* const fault = check.add(magnitude(found.values[g] - values[g]),
                                          {size, scale, terms, worst, magnitudes[g] > 0});
      if (fault == nullptr) continue;
      const Index named = corner_.rows + i + 1;
      const auto left = static_cast<std::size_t>(corner_.cols);
      if (group_ == 1) return fmt::format("entry ({}, {}) {}", named, left + g + 1, fault);
      return fmt::format("in columns {} to {}, row {} {}", left + g * group_ + 1,
                         left + std::min((g + 1) * group_, weights_.size()), named, fault);
    }
  }
  return std::nullopt;
}

template class ProductCheck<float>;
template class ProductCheck<double>;
template class ProductCheck<tcu::Complex>;
template class ProductCheck<tcu::Integer>;

}  // namespace tandem::experiments
