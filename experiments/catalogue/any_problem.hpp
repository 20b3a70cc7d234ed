// Problems, sizes and solvers as values, which is how the catalogue holds all of them.
#pragma once

#include <tandem/experiments/catalogue/named_sizes.hpp>
#include <tandem/experiments/catalogue/problem.hpp>

#include <any>
#include <typeindex>

namespace tandem::experiments {

/// What a solver gets: the inputs and then the output, whatever their words.
using Operands = std::vector<tcu::Operand>;

struct AnySizes : MatrixSizes {
  /// Points to the `Sizes` of a problem's class, if these were made from them.
  std::any typed{};

  AnySizes() = default;
  AnySizes(MatrixSizes named) : MatrixSizes(std::move(named)) {}
  AnySizes(std::map<std::string, tcu::Index> lengths, tcu::WordType type) {
    sides = std::move(lengths);
    word = type;
  }
};

namespace detail {
inline void append_to(Operands& all, const tcu::Operand& x) { all.push_back(x); }
inline void append_to(Operands& all, const Operands& some) {
  all.insert(all.end(), some.begin(), some.end());
}
template <class View>
void append_to(Operands& all, const View& x) {
  all.push_back(x.operand());
}

Operands operands_of(const auto&... views_or_operands) {
  Operands all;
  (append_to(all, views_or_operands), ...);
  return all;
}
}  // namespace detail

struct AnySolver {
  std::function<void(tcu::Machine&, const Operands&)> run;
  /// For a problem whose verifier asks: as that of a ProductSolver.
  double error_growth = 0;
  /// The `Solver` of a problem's class, if this was made from one.
  std::any typed{};

  /// Takes views, operands and lists of operands.
  void operator()(tcu::Machine& machine, const auto&... operands) const {
    run(machine, detail::operands_of(operands...));
  }
};

/// Puts an instance on one machine, with a solver ready to run on it.
using TrialMaker = std::function<std::unique_ptr<Trial>(tcu::Machine&, const AnySolver&)>;

struct AnyInstance {
  InstanceInfo info;
  AnySizes sizes;
  TrialMaker place;
};

/// A problem. It stands for the class P in Entry<P>, Plan<P> and the like. `matrix_problem` makes
/// one from shapes, and `Catalogue::problem` finds one by its name.
struct AnyProblem {
  using Sizes = AnySizes;
  using Solver = AnySolver;
  /// Reads or generates an instance, as a request says.
  using Reader = std::function<AnyInstance(const Request&)>;

  AnyProblem(ProblemInfo described, Reader reader)
      : info(std::move(described)), read(std::make_shared<const Reader>(std::move(reader))) {}

  /// A problem is itself and its copies; or, if it was made from a class, all made from that.
  friend bool operator==(const AnyProblem& x, const AnyProblem& y) {
    return x.type == y.type && (x.type != typeid(AnyProblem) || x.read == y.read);
  }

  ProblemInfo info;
  std::shared_ptr<const Reader> read;
  std::type_index type = typeid(AnyProblem);
  /// If it is set: whether one plan of a recursion serves both.
  std::function<bool(const AnySizes&, const AnySizes&)> same_sizes = std::equal_to<>();
  /// If it is set: an instance with no side below `side`, which costs no less.
  std::function<AnySizes(const AnySizes&, tcu::Index side)> padded{};
};

}  // namespace tandem::experiments
