tandem_library(reductions PUBLIC_HEADERS
  bounds/classes bounds/lower_bounds bounds/slowdown bounds/transfer bounds/unit_bounds
  models/complex_on_real models/large_on_small models/paged_simulation models/simulation
  models/simulation_price models/weak_machine problems/boolean_product problems/polynomial_product
  problems/scan problems/squaring problems/triangles)
target_link_libraries(tandem_reductions PUBLIC tandem::algorithms tandem::em)
