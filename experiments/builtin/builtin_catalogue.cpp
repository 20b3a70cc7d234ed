#include <tandem/experiments/paper/entries.hpp>

namespace tandem::experiments {

Catalogue paper_catalogue() {
  Catalogue catalogue;
  detail::add_matrix_entries(catalogue);
  detail::add_graph_entries(catalogue);
  detail::add_fourier_entries(catalogue);
  detail::add_polynomial_entries(catalogue);
  return catalogue;
}

}  // namespace tandem::experiments
