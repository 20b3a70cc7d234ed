#pragma once

#include <tandem/experiments/catalogue/for_words.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>

namespace tandem::experiments {

/// A is rows×inner, and B is inner×cols.
struct ProductSizes {
  tcu::Index rows = 0;
  tcu::Index inner = 0;
  tcu::Index cols = 0;
  tcu::WordType word = tcu::WordType::float64;

  friend bool operator==(const ProductSizes&, const ProductSizes&) = default;

  void name_sides(const auto& visit) {
    visit("rows", rows);
    visit("inner", inner);
    visit("cols", cols);
  }

  [[nodiscard]] Fields fields() const {
    return {
        {"rows", rows}, {"inner", inner}, {"cols", cols}, {"word", std::string(word_name(word))}};
  }

  /// With no side below this.
  [[nodiscard]] ProductSizes padded(tcu::Index side) const {
    return {std::max(rows, side), std::max(inner, side), std::max(cols, side), word};
  }

  /// How many the classical product forms.
  [[nodiscard]] tcu::Count scalar_products() const {
    return tcu::exact_product(tcu::exact_product(rows, inner), cols);
  }
};

struct ProductSolver {
  template <class T>
  using Signature = void(tcu::Machine&, tcu::View<T>, tcu::View<T>, tcu::View<T>);

  /// It gets A, B and an unwritten C.
  ForEachWord<Signature> run;
  /// A classical product rounds each entry relative to that entry's own terms, and leaves this 0.
  /// Any other may also be off by up to this many times ε·max|A|·max|B|.
  double error_growth = 0;

  template <tcu::Word T>
  void operator()(tcu::Machine& machine, const tcu::View<T>& a, const tcu::View<T>& b,
                  const tcu::View<T>& c) const {
    run(machine, a, b, c);
  }
};

/// The problem C = A·B, over any word type.
class MatrixProduct : public ProblemBase<ProductSizes, ProductSolver> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit MatrixProduct(const Request& request);
};

}  // namespace tandem::experiments
