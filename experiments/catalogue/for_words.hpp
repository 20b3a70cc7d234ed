#pragma once

#include <tandem/tcu/machine.hpp>

#include <functional>
#include <tuple>

namespace tandem::experiments {

/// A generic lambda, compiled for each of these word types so that one can be chosen at run time.
template <template <class> class Signature, tcu::Word... Ts>
class ForWords {
 public:
  template <class Function>
  requires(std::is_constructible_v<std::function<Signature<Ts>>, Function>&&...)
      ForWords(const Function& function)
      : functions_(std::function<Signature<Ts>>(function)...) {}

  template <tcu::Word T>
  [[nodiscard]] const std::function<Signature<T>>& of() const {
    return std::get<std::function<Signature<T>>>(functions_);
  }

  /// Calls the one for the words of `first`.
  template <tcu::Word T, class... Rest>
  decltype(auto) operator()(tcu::Machine& machine, const tcu::View<T>& first,
                            const Rest&... rest) const {
    return of<T>()(machine, first, rest...);
  }

 private:
  std::tuple<std::function<Signature<Ts>>...> functions_;
};

template <template <class> class Signature>
using ForEachWord = ForWords<Signature, float, double, tcu::Complex, tcu::Integer>;

template <template <class> class Signature>
using ForRealOrComplex = ForWords<Signature, double, tcu::Complex>;

}  // namespace tandem::experiments
