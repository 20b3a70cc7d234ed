#pragma once

#include <tandem/experiments/catalogue/for_words.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/matrices/checks/residual.hpp>
#include <tandem/experiments/problems/matrices/matrix_spec.hpp>

namespace tandem::experiments {
namespace detail {

/// Of a solver that takes the machine and so many views.
template <std::size_t views>
struct OnViews {
  template <class T, std::size_t... k>
  static auto of(std::index_sequence<k...>)
      -> void (*)(tcu::Machine&, std::enable_if_t < k<views, tcu::View<T>>...);

  template <class T>
  using Signature = std::remove_pointer_t<decltype(of<T>(std::make_index_sequence<views>()))>;
};

template <tcu::Word... Ts>
AnyProblem problem_on(const MatrixSpec& spec, const auto& check, const auto& generate) {
  const auto judge = [own = check](const auto& inputs, const auto& answer,
                                   double /*error_growth*/) mutable { return own(inputs, answer); };
  return problem_of(spec, {MatrixRules<Ts>{judge, [generate](const MatrixPlace& at, Ts random) {
                                             return static_cast<Ts>(generate(at, random));
                                           }}...});
}

inline constexpr auto random_entry = [](const MatrixPlace& /*at*/, auto random) { return random; };

}  // namespace detail

/// A problem with matrices or vectors in and one out, on these words. It reads or generates the
/// instance, places it, and writes the answer. A solver gets the inputs, which it may overwrite,
/// and the unwritten output. For each word T:
///
///     Assessment check(const std::vector<HostMatrix<T>>& inputs, const HostMatrix<T>& answer);
///     T generate(const MatrixPlace& at, T random);
///
/// `random` is a word of RandomEntries, and the default entry. Of a matrix with a Structure,
/// `generate` is asked only for the free triangle.
template <tcu::Word First, tcu::Word... Others, class Generate = decltype(detail::random_entry)>
[[nodiscard]] AnyProblem matrix_problem(const MatrixSpec& spec, const auto& check,
                                        const Generate& generate = {}) {
  detail::require_free_names(spec);
  return detail::problem_on<First, Others...>(spec, check, generate);
}

/// The same as the base of a class, whose solvers take typed views. `Self` inherits the
/// constructor, and has `spec()`, `check` and optionally `generate` as static functions.
template <class Self, std::size_t inputs, tcu::Word... Ts>
class MatrixProblem
    : public ProblemBase<MatrixSizes,
                         ForWords<detail::OnViews<inputs + 1>::template Signature, Ts...>> {
 public:
  [[nodiscard]] static ProblemInfo info() { return described().info; }

  static auto generate(const MatrixPlace& /*at*/, auto random) { return random; }

  explicit MatrixProblem(const Request& request) {
    if (const MatrixSpec spec = Self::spec(); spec.inputs.size() != inputs)
      throw std::invalid_argument(spec.name + " has another number of inputs than its spec");
    const AnyInstance instance = (*described().read)(request);
    this->sizes_ = instance.sizes;
    this->instance_ = instance.info;
    this->keep(instance.place);
  }

 private:
  static AnyProblem described() {
    return detail::problem_on<Ts...>(
        Self::spec(),
        [](const auto& given, const auto& answer) { return Self::check(given, answer); },
        [](const MatrixPlace& at, auto random) { return Self::generate(at, random); });
  }
};

}  // namespace tandem::experiments
