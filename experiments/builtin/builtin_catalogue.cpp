#include <tandem/experiments/builtin/entries.hpp>

namespace tandem::experiments {

Catalogue builtin_catalogue() {
  Catalogue catalogue;
  detail::add_matrix_entries(catalogue);
  detail::add_graph_entries(catalogue);
  detail::add_fourier_entries(catalogue);
  detail::add_polynomial_entries(catalogue);
  detail::add_problem_reductions(catalogue);
  detail::add_model_reductions(catalogue);
  return catalogue;
}

}  // namespace tandem::experiments
