tandem_library(reductions PUBLIC_HEADERS
  bounds/certificate bounds/classes bounds/contraction_bound bounds/contraction_classes
  bounds/lower_bounds bounds/memberships bounds/product_graph bounds/proof
  bounds/slowdown bounds/time_bounds bounds/transfer bounds/unit_bounds
  models/complex_on_real models/held_words models/integer_limbs models/large_on_small
  models/narrow_unit models/ozaki models/paged_simulation models/simulation models/streaming
  models/simulation_price models/tall_simulation models/weak_machine problems/attention
  problems/boolean_product problems/convolution problems/einsum
  problems/inverse problems/polynomial_product problems/scan problems/squaring problems/triangles)
tandem_sources(tandem_reductions .)
target_link_libraries(tandem_reductions PUBLIC tandem::algorithms tandem::em
                      PRIVATE PkgConfig::gmpxx PkgConfig::nlopt)
