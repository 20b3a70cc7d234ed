#include <tandem/reductions/bounds/memberships.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

namespace tandem::reductions {
namespace {

long double wide(tcu::Count count) { return static_cast<long double>(count); }

/// How many of a table's products take one block as it is.
long double plain_factors(const algorithms::Scheme::Table& table) {
  long double plain = 0;
  for (std::size_t r = 0; r < table[0].size(); ++r) {
    const auto takes_part = [r](const std::vector<double>& row) { return row[r] != 0; };
    if (std::count_if(table.begin(), table.end(), takes_part) == 1) ++plain;
  }
  return plain;
}

/// Σ r and Σ r², where r is the number of rows below a pivot block.
std::pair<long double, long double> rows_below_blocks(tcu::Index unknowns, tcu::Index side) {
  const long double blocks = wide(unknowns / side);
  const long double rest = wide(unknowns % side);
  const long double steps = wide(side) * blocks * (blocks - 1) / 2;
  return {blocks * rest + steps,
          blocks * rest * rest + 2 * rest * steps + wide(side) * steps * (2 * blocks - 1) / 3};
}

}  // namespace

Membership with_sums(const AlgorithmClass& of, tcu::Count products, long double sums) {
  return {.of = of, .size = products, .sums = sums};
}

// In A·A, the terms k = i and k = j of entry (i, j) share the factor A(i, j). A(i, i)² takes only
// one word, so it fits in a step with another term, or with two partial sums, which saves as a sum
// does.
Membership as_classical_squares(tcu::Index n, tcu::Count squarings) {
  const long double entries = wide(squarings) * wide(n) * wide(n);
  return {.of = classes::classical_squares,
          .size = n,
          .more = {{"q", wide(squarings)}, {"W", entries * wide(n)}},
          .sums = entries + wide(squarings) * wide(n),
          .double_steps = entries};
}

// Step k updates (N − k)(N − k + 1) entries.
Membership as_elimination(tcu::Index unknowns) {
  const long double n = wide(unknowns);
  return {.of = classes::elimination,
          .size = unknowns,
          .more = {{"W", (n * n * n - n) / 3}},
          .sums = n * (n - 1)};
}

// A block that has r rows below it updates r(r + 1) entries. The short last one has none.
Membership as_block_elimination(tcu::Index unknowns, tcu::Index side) {
  const auto [rows, squares] = rows_below_blocks(unknowns, side);
  const long double n = wide(unknowns);
  return {.of = classes::block_elimination,
          .size = unknowns,
          .more = {{"W", wide(side) * (squares + rows)}},
          .sums = n * (n - 1)};
}

// The two triangles of a whole block have side² entries to multiply by, for each row below it.
Membership as_elimination_by_inverses(tcu::Index unknowns, tcu::Index side) {
  const Membership updates = as_block_elimination(unknowns, side);
  const long double rows = rows_below_blocks(unknowns, side).first;
  const auto products = static_cast<tcu::Count>(std::min(
      updates("W") + wide(side) * wide(side) * rows, wide(std::numeric_limits<tcu::Count>::max())));
  return with_sums(classes::sums_of_products, products, 2 * *updates.sums);
}

Membership as_blocked_closure(tcu::Index vertices, tcu::Index side) {
  const auto kernel_d = [&](tcu::Index block) {
    return wide(block) * wide(vertices - block) * wide(vertices - block);
  };
  return {.of = classes::blocked_closure,
          .size = vertices,
          .more = {{"W", wide(vertices / side) * kernel_d(side) + kernel_d(vertices % side)}},
          .sums = 3 * wide(vertices) * wide(vertices)};
}

Membership as_seidel(tcu::Index vertices, tcu::Count squarings) {
  const Membership all = as_classical_squares(vertices, 2 * squarings - 1);
  return {.of = classes::seidel,
          .size = vertices,
          .more = {{"q", wide(squarings)}, {"W", all("W")}},
          .sums = all.sums,
          .double_steps = as_classical_squares(vertices, squarings).double_steps};
}

Membership as_sketches(std::span<const ProductShape> products) {
  long double terms = 0;
  long double entries = 0;
  long double sums = 0;
  for (const auto& [rows, inner, cols] : products) {
    sums += wide(rows) * wide(cols);
    terms += wide(rows) * wide(inner) * wide(cols);
    entries += wide(inner) * wide(rows + cols) + wide(rows) * wide(cols);
  }
  return {classes::sketches, std::ssize(products), {{"W", terms}, {"E", entries}}, {}, sums};
}

std::vector<long double> detail::weights_of(const algorithms::Scheme& scheme) {
  struct Light {
    const char* name;
    std::vector<std::size_t> products;
    long double weight;
  };
  const long double seventh = 2 * std::sqrt(2.0L) - 2;
  for (const Light& light :
       {Light{"strassen", {0}, seventh}, Light{"winograd", {2}, seventh},
        Light{"laderman", {0, 2, 5, 9, 10, 13}, (3 * std::sqrt(3.0L) - 4) / 2}}) {
    if (scheme.tables() != algorithms::Scheme::named(light.name).tables()) continue;
    std::vector<long double> weights(static_cast<std::size_t>(scheme.products()), 1);
    for (const std::size_t product : light.products) weights[product] = light.weight;
    return weights;
  }
  return {};
}

std::optional<Membership> as_fast_product(const algorithms::Scheme& scheme, int levels,
                                          const ProductShape& shape) {
  const std::vector<long double> weights = detail::weights_of(scheme);
  if (weights.empty()) return std::nullopt;
  const long double parts = std::pow(wide(scheme.side()), levels);
  const long double leaves = std::pow(wide(scheme.products()), levels);
  const auto [p, r, q] = std::tuple(wide(shape.rows), wide(shape.inner), wide(shape.cols));
  const auto [a, b, c] =
      std::tuple(std::ceil(p / parts), std::ceil(r / parts), std::ceil(q / parts));
  const auto sums_in = [&](std::size_t table) {
    return leaves - std::pow(plain_factors(scheme.tables()[table]), levels);
  };
  // One step computes (x + y)·z, so a sum that goes into a single product needs no step of its own.
  const long double additions = (c > 1 ? sums_in(0) * a * b : 0) + (a > 1 ? sums_in(1) * b * c : 0);
  return Membership{
      .of = classes::fast_product,
      .size = levels,
      .more = {{"ρ", std::accumulate(weights.begin(), weights.end(), 0.0L)},
               {"V", a * b * c},
               {"Z", parts * parts * (a * b + b * c + a * c) - (p * r + r * q + p * q)},
               {"W", leaves * a * b * c},
               {"G", additions}},
      .has_fused_steps = levels > 0 && (a <= 1 || c <= 1)};
}

Membership as_karatsuba_tree(tcu::Index digits, tcu::Index leaf) {
  long double products = 0;
  long double odd_splits = 0;
  tcu::Index longest_leaf = 0;
  tcu::Index shortest_leaf = digits;
  // How many products there are of each length. The longest is split first.
  for (std::map<tcu::Index, long double, std::greater<>> open{{digits, 1}}; !open.empty();) {
    const auto [length, count] = *open.begin();
    open.erase(open.begin());
    if (length <= std::max<tcu::Index>(leaf, 1)) {
      products += count * wide(length) * wide(length);
      longest_leaf = std::max(longest_leaf, length);
      shortest_leaf = length;
    } else {
      open[length - length / 2] += 2 * count;
      open[length / 2] += count;
      odd_splits += count * wide(length % 2);
    }
  }
  return {.of = classes::karatsuba_tree,
          .size = digits,
          .more = {{"W", products}, {"λ", wide(longest_leaf)}, {"K", odd_splits}},
          .has_fused_steps = shortest_leaf == 1};
}

Membership as_one_path_transform(tcu::Index points, tcu::Count transforms) {
  return {classes::one_path_transform, points, {{"b", wide(transforms)}}};
}

Membership as_convolution(tcu::Shape grid, tcu::Shape tile, tcu::Count tiles) {
  const tcu::Count words = tcu::exact_product(tile.rows, tile.cols);
  return {classes::convolution,
          words,
          {{"Z", wide(words) * wide(tiles)}, {"S", 2 * wide(grid.rows) * wide(grid.cols) + 9}}};
}

// The constant term is added, and not multiplied. One step can compute a·y + b·y² for a power y,
// or add a coefficient that is multiplied later.
Membership as_pointwise_evaluation(tcu::Index coefficients, tcu::Index points) {
  const tcu::Index degree = std::max<tcu::Index>(coefficients - 1, 0);
  return {.of = classes::pointwise_evaluation,
          .size = points,
          .more = {{"W", wide(points) * wide(degree)}},
          .sums = wide(points),
          .double_steps = wide(points) * wide(degree / 2),
          .has_fused_steps = true};
}

}  // namespace tandem::reductions
