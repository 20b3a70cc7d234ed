// The shapes of a problem with matrices in and out, and how an instance gets its sizes.
#pragma once

#include <tandem/experiments/catalogue/any_problem.hpp>
#include <tandem/experiments/problems/matrix_file.hpp>

#include <map>

namespace tandem::experiments {

struct MatrixSpec {
  std::string name;
  std::string summary;
  /// One file for each.
  std::vector<MatrixShape> inputs;
  MatrixShape output;
  std::string verifier;
  /// Sides that an option sets in a generated instance, such as {"K", "right-sides"}. The others
  /// are `--size`, as these are by default.
  std::map<std::string, std::string> side_options{};
};

/// An entry of a generated instance.
struct MatrixPlace {
  /// The matrix's place among the inputs, from 0.
  std::size_t input;
  tcu::Index row;
  tcu::Index col;
  const MatrixSizes& sizes;
};

namespace detail {

/// A problem's verifier and generator for one word.
template <tcu::Word T>
struct MatrixRules {
  /// It gets the inputs, the answer, and the solver's `error_growth`.
  std::function<Assessment(const std::vector<HostMatrix<T>>&, const HostMatrix<T>&, double)> check;
  std::function<T(const MatrixPlace&, T)> generate;
};
using RulesOfAWord = std::variant<MatrixRules<float>, MatrixRules<double>,
                                  MatrixRules<tcu::Complex>, MatrixRules<tcu::Integer>>;

[[nodiscard]] AnyProblem problem_of(const MatrixSpec& spec, const std::vector<RulesOfAWord>& rules);

/// Throws InputError for a side whose name a record has for something else.
void require_free_names(const MatrixSpec& spec);

}  // namespace detail
}  // namespace tandem::experiments
