#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/matrices/boolean_product.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>

#include <boost/dynamic_bitset.hpp>
#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace tandem::experiments {
namespace {

using tcu::Index;
using BitRows = std::vector<boost::dynamic_bitset<>>;

/// Row i is the union of those rows of B that row i of A names.
BitRows unions_of_rows(const HostMatrix<float>& a, const HostMatrix<float>& b) {
  const boost::dynamic_bitset<> none(static_cast<std::size_t>(b.shape.cols));
  BitRows product(static_cast<std::size_t>(a.shape.rows), none);
  for (Index k = 0; k < b.shape.rows; ++k) {
    boost::dynamic_bitset<> row = none;
    for (Index j = 0; j < b.shape.cols; ++j) row[static_cast<std::size_t>(j)] = b.entry(k, j) != 0;
    for (Index i = 0; i < a.shape.rows; ++i) {
      if (a.entry(i, k) != 0) product[static_cast<std::size_t>(i)] |= row;
    }
  }
  return product;
}

Assessment compare_bits(const Solved& solved, const BitRows& expected) {
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const auto row = solved.machine.inspect(solved.answer<float>().row(static_cast<Index>(i)));
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (row[j] != (expected[i][j] ? 1.0F : 0.0F))
        return {fmt::format("entry ({}, {}) is wrong", i + 1, j + 1)};
    }
  }
  return {};
}

HostMatrix<float> truth_of(MatrixFile& file, const Request& request,
                           std::vector<std::string>& notes) {
  const auto truth = [](const auto& matrix) -> HostMatrix<float> {
    return {matrix.shape,
            [entry = matrix.entry](Index i, Index j) { return entry(i, j) != 0.0 ? 1.0F : 0.0F; }};
  };
  return file.word() == tcu::WordType::complex128 ? truth(file.dense<tcu::Complex>(request, notes))
                                                  : truth(file.dense<double>(request, notes));
}

}  // namespace

ProblemInfo BooleanProduct::info() {
  return {.name = "boolean-product",
          .summary = "C = A·B over ∨ and ∧, where whatever is not zero is true",
          .files = "A [B, default A]",
          .max_files = 2,
          .generates = "two random N×N matrices whose product is about half true",
          .verifier = "unions of rows of bits",
          .options = {inner_option()}};
}

BooleanProduct::BooleanProduct(const Request& request) {
  Inputs inputs(request, instance_.notes);
  sizes_ = inputs.product_sizes();
  sizes_.word = tcu::WordType::float32;
  const auto [rows, inner, cols, word] = sizes_;

  const auto relation = [&](std::size_t k, tcu::Shape shape) -> HostMatrix<float> {
    if (inputs.has(k)) return truth_of(inputs.files[k], request, instance_.notes);
    return {shape,
            [entries = RandomEntries(request.seed, k + 1),
             density = std::sqrt(std::numbers::ln2 / static_cast<double>(sizes_.inner))](
                Index i, Index j) { return entries.fraction(i, j) < density ? 1.0F : 0.0F; }};
  };
  const auto a = relation(0, {rows, inner});
  const auto b = inputs.files.size() == 1 ? a : relation(1, {inner, cols});
  const Lazy<BitRows> product([a, b] { return unions_of_rows(a, b); });
  keep({.place = placing<float>({a, b}, {rows, cols}),
        .check = [product](const Solved& x) { return compare_bits(x, *product); },
        .result =
            [](const Solved& x) {
              return Fields{{"nonzeros", count_nonzeros(x.machine, x.answer<float>())}};
            },
        .write = [](auto& out,
                    const Solved& x) { write_pattern(out, x.machine, x.answer<float>(), {}); },
        .exact = true});
  instance_.fields = {{"rows", rows}, {"inner", inner}, {"cols", cols}};
  instance_.result = {{"rows", rows}, {"cols", cols}};
  instance_.output_words = tcu::exact_product(rows, cols);
  instance_.input_words = tcu::exact_product(inner, tcu::exact_sum(rows, cols));
}

}  // namespace tandem::experiments
