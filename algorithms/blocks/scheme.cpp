#include <tandem/algorithms/blocks/scheme.hpp>

#include <cmath>
#include <locale>
#include <mutex>
#include <set>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace tandem::algorithms {
namespace {

using Table = Scheme::Table;

// They keep checking and scheduling quick, and sums of whole coefficients exact in a double.
constexpr std::size_t largest_volume = 512;
constexpr double largest_coefficient = 1024;

template <class... Parts>
std::string sentence_of(const Parts&... parts) {
  std::ostringstream message;
  message.imbue(std::locale::classic());
  message.precision(15);
  (message << ... << parts);
  return message.str();
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw std::invalid_argument(sentence_of(parts...));
}

/// The base, if the tables have the shape of a scheme.
Scheme::Sides check_shape(const Table& u, const Table& v, const Table& w) {
  const std::optional<Scheme::Sides> base = detail::base_with(u.size(), v.size(), w.size());
  if (!base) {
    refuse("the tables have ", u.size(), ", ", v.size(), " and ", w.size(),
           " rows; give them n₁n₂, n₂n₃ and n₁n₃, for a base with n₁n₂n₃ from 2 to 512");
  }
  const auto [n1, n2, n3] = *base;
  const std::size_t products = u[0].size();
  if (std::cmp_greater(products, n1 * n2 * n3)) {
    refuse("a ", n1, "×", n2, "×", n3, " base needs at most ", n1 * n2 * n3, " products, not ",
           products, "; give a column for each product and a row for each block");
  }
  for (const Table* table : {&u, &v, &w}) {
    for (const std::vector<double>& row : *table) {
      if (row.size() != products)
        refuse("the rows differ in length; give each a column for every product");
      for (const double coefficient : row) {
        if (std::abs(coefficient) <= largest_coefficient) continue;
        refuse("the coefficient ", coefficient, " is not from −1024 to 1024; scale that product");
      }
    }
  }
  return *base;
}

std::array<Table, 3> checked_tables(const Table& u, const Table& v, const Table& w) {
  if (const auto fault = detail::failed_equation(u, v, w)) refuse(*fault);
  return {u, v, w};
}

struct Column {
  int terms = 0;
  double norm = 0;
  bool fractions = false;
};

Column column_of(const Table& table, std::size_t product) {
  Column column;
  for (const std::vector<double>& row : table) {
    column.terms += row[product] != 0 ? 1 : 0;
    column.norm += std::abs(row[product]);
    column.fractions = column.fractions || row[product] != std::trunc(row[product]);
  }
  if (column.terms == 0) refuse("product ", product + 1, " is all zeros in one table; remove it");
  return column;
}

}  // namespace

std::optional<Scheme::Sides> detail::base_with(std::size_t a, std::size_t b, std::size_t c) {
  if (std::min({a, b, c}) < 1 || std::max({a, b, c}) > largest_volume) return std::nullopt;
  const auto n1 = static_cast<std::size_t>(std::sqrt(std::max<std::size_t>(a * c / b, 1)));
  const std::size_t n2 = a / n1;
  const std::size_t n3 = c / n1;
  if (n1 * n2 != a || n1 * n3 != c || n2 * n3 != b || a * n3 < 2 || a * n3 > largest_volume)
    return std::nullopt;
  return {{static_cast<tcu::Index>(n1), static_cast<tcu::Index>(n2), static_cast<tcu::Index>(n3)}};
}

Table detail::transposed_blocks(const Table& table, tcu::Index rows) {
  const auto height = static_cast<std::size_t>(rows);
  const std::size_t width = table.size() / height;
  Table turned(table.size());
  for (std::size_t k = 0; k < table.size(); ++k) turned[k % width * height + k / width] = table[k];
  return turned;
}

// A_ij·B_kl must enter C_pq once if j = k, p = i and q = l, and else not.
std::optional<std::string> detail::failed_equation(const Table& u, const Table& v, const Table& w,
                                                   bool modulo_2) {
  const Scheme::Sides base = check_shape(u, v, w);
  const auto inner = static_cast<std::size_t>(base[1]);
  const auto cols = static_cast<std::size_t>(base[2]);
  const auto name = [](char matrix, std::size_t block, std::size_t width) {
    return sentence_of(matrix, block / width + 1, block % width + 1);
  };
  // The equations of one A_ij·B_kl are summed side by side, which the compiler can vectorize.
  Table by_products(w[0].size(), std::vector<double>(w.size()));
  for (std::size_t c = 0; c < w.size(); ++c) {
    for (std::size_t r = 0; r < w[c].size(); ++r) by_products[r][c] = w[c][r];
  }
  std::vector<double> sums;
  std::vector<double> magnitudes;
  const auto sum_up = [&](std::size_t a, std::size_t b) {
    sums.assign(w.size(), 0);
    magnitudes.assign(w.size(), 0);
    for (std::size_t r = 0; r < by_products.size(); ++r) {
      const double factor = u[a][r] * v[b][r];
      if (factor == 0) continue;
      for (std::size_t c = 0; c < w.size(); ++c) {
        sums[c] += factor * by_products[r][c];
        magnitudes[c] += std::abs(factor * by_products[r][c]);
      }
    }
  };
  for (std::size_t equation = 0; equation < u.size() * v.size() * w.size(); ++equation) {
    const std::size_t a = equation / w.size() / v.size();
    const std::size_t b = equation / w.size() % v.size();
    const std::size_t c = equation % w.size();
    if (c == 0) sum_up(a, b);
    const double sum = sums[c];
    const int wanted = a % inner == b / cols && c == a / inner * cols + b % cols ? 1 : 0;
    // The allowance is for thirds and the like. Whole coefficients cannot miss by so little.
    if (std::abs(modulo_2 ? std::fmod(sum - wanted, 2) : sum - wanted) <= 1e-14 * magnitudes[c])
      continue;
    return sentence_of("the scheme does not multiply matrices: ", name('A', a, inner), "·",
                       name('B', b, cols), " enters ", name('C', c, cols), " with coefficient ",
                       sum, ", and should with ", wanted, "; correct the tables");
  }
  return std::nullopt;
}

/// It is scheduled when a product is first cut by it, since most runs need few of the orders.
struct Scheme::Turned {
  std::array<std::size_t, 3> order{};
  Sides base{};
  std::once_flag once;
  std::optional<Scheme> scheme;
};

Scheme::Scheme(std::string name, const Table& u, const Table& v, const Table& w)
    : Scheme(std::move(name), checked_tables(u, v, w)) {
  std::set<Sides> known{base_};
  for (std::array<std::size_t, 3> order{0, 1, 2}; std::ranges::next_permutation(order).found;) {
    const Sides base{base_.at(order[0]), base_.at(order[1]), base_.at(order[2])};
    if (!known.insert(base).second) continue;
    Turned& turned = *turned_.emplace_back(std::make_shared<Turned>());
    turned.order = order;
    turned.base = base;
  }
}

const Scheme& Scheme::made(Turned& turned) const {
  // The equations treat the three sides alike, and each table belongs to a pair of them.
  const auto table_of = [this](std::size_t x, std::size_t y) {
    const Table& table = tables_->at(x + y == 1 ? 0 : x + y == 3 ? 1 : 2);
    return x < y ? table : detail::transposed_blocks(table, base_.at(y));
  };
  std::call_once(turned.once, [&] {
    const auto [i, j, k] = turned.order;
    turned.scheme = Scheme(name_, {table_of(i, j), table_of(j, k), table_of(i, k)});
  });
  return *turned.scheme;
}

Scheme::Scheme(std::string name, std::array<Table, 3> tables)
    : name_(std::move(name)), tables_(std::make_shared<std::array<Table, 3>>(std::move(tables))) {
  const auto& [u, v, w] = *tables_;
  base_ = check_shape(u, v, w);
  products_ = std::ssize(u[0]);

  std::vector<double> growth(w.size());
  for (std::size_t r = 0; r < u[0].size(); ++r) {
    const Column left = column_of(u, r);
    const Column right = column_of(v, r);
    const Column result = column_of(w, r);
    classical_ = classical_ && left.terms == 1 && right.terms == 1;
    fractions_ = fractions_ || left.fractions || right.fractions || result.fractions;
    for (std::size_t c = 0; c < w.size(); ++c)
      growth[c] += std::abs(w[c][r]) * left.norm * right.norm;
  }
  error_growth_ = *std::max_element(growth.begin(), growth.end());

  steps_ = std::make_shared<std::vector<Step>>(detail::schedule(u, v, w));
  for (const Step& step : *steps_) slots_ = std::max(slots_, step.result + 1);
}

double Scheme::exponent() const {
  const auto [n1, n2, n3] = base_;
  const double blocks =
      n1 == n2 && n2 == n3 ? static_cast<double>(n1 * n1) : std::pow(n1 * n2 * n3, 2.0 / 3);
  return std::log(static_cast<double>(products_)) / std::log(blocks);
}

int Scheme::levels(tcu::Index length, tcu::Index unit_side) const {
  return static_cast<int>(cuts({length, length, length}, unit_side).size());
}

std::vector<const Scheme*> Scheme::cuts(Sides sides, tcu::Index unit_side) const {
  const auto cut_by = [&sides](const Sides& base) {
    return Sides{sides[0] / base[0], sides[1] / base[1], sides[2] / base[2]};
  };
  const auto evenness = [&](const Turned* x) {
    const auto [least, most] = std::ranges::minmax(cut_by(x != nullptr ? x->base : base_));
    return std::pair(least, -most);
  };
  for (std::vector<const Scheme*> found;; sides = cut_by(found.back()->base_)) {
    Turned* best = nullptr;
    for (const auto& other : turned_) {
      if (evenness(other.get()) > evenness(best)) best = other.get();
    }
    if (evenness(best).first < std::max<tcu::Index>(unit_side, 1)) return found;
    found.push_back(best != nullptr ? &made(*best) : this);
  }
}

}  // namespace tandem::algorithms
