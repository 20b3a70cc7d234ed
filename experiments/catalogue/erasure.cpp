#include <tandem/experiments/catalogue/erasure.hpp>

namespace tandem::experiments::detail {

void refuse_operands(const Operands& operands) {
  std::string words;
  for (const tcu::Operand& x : operands)
    words.append(words.empty() ? "" : ", ").append(word_name(x.type()));
  throw tcu::IllegalInstruction("the solver does not take operands of the words (" + words + ")");
}

void refuse_solver_without_views() {
  throw InputError(
      "this problem's solvers take more than a list of operands; use an Entry<P> or a "
      "Reduction<P, Q> of its class");
}

}  // namespace tandem::experiments::detail
