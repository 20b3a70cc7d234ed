#pragma once

#include <tandem/experiments/catalogue/for_words.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>

namespace tandem::experiments {

struct SystemSizes {
  tcu::Index unknowns = 0;
  tcu::WordType word = tcu::WordType::float64;

  friend bool operator==(const SystemSizes&, const SystemSizes&) = default;

  void name_sides(const auto& visit) { visit("unknowns", unknowns); }
};

/// A solver gets [A | b], which it may overwrite, and an unwritten column x.
template <class T>
using SystemSignature = void(tcu::Machine&, tcu::View<T>, tcu::View<T>);

/// The problem A·x = b, over doubles or complex numbers.
class LinearSystem : public ProblemBase<SystemSizes, ForRealOrComplex<SystemSignature>> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit LinearSystem(const Request& request);
};

}  // namespace tandem::experiments
