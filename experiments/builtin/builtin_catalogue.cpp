#include <tandem/em/policies/clock.hpp>
#include <tandem/em/policies/fifo.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {

Catalogue builtin_catalogue() {
  Catalogue catalogue;
  detail::add_matrix_entries(catalogue);
  detail::add_graph_entries(catalogue);
  detail::add_fourier_entries(catalogue);
  detail::add_polynomial_entries(catalogue);
  detail::add_native_entries(catalogue);
  detail::add_twin_entries(catalogue);
  detail::add_problem_reductions(catalogue);
  detail::add_inverse_entries(catalogue);
  detail::add_network_entries(catalogue);
  detail::add_contraction_entries(catalogue);
  detail::add_model_reductions(catalogue);
  catalogue.add_policy({"fifo", "evicts the block that came in first",
                        [](const Request&) { return std::make_unique<em::Fifo>(); }});
  catalogue.add_policy({"clock",
                        "second chance: evicts the next block that has not been used for a round",
                        [](const Request&) { return std::make_unique<em::Clock>(); }});

  for (const Algorithm& algorithm : catalogue.algorithms())
    catalogue.replaceable_.insert(algorithm.name);
  for (const ModelReduction& model : catalogue.model_reductions())
    catalogue.replaceable_.insert(model.name);
  for (const std::string_view first_released :
       split_list("matmul,strassen,sparse,gauss,closure,apsd,dft,stencil,intmul,karatsuba,polyeval,"
                  "triangles,squaring,boolmul,polymul,scan,complex-to-real,complex-to-real-3,"
                  "large-to-small"))
    catalogue.replaceable_.erase(std::string(first_released));
  return catalogue;
}

}  // namespace tandem::experiments
