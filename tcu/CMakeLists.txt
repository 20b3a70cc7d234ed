tandem_library(tcu PUBLIC_HEADERS
  adapter alike array array_table backend conformance count errors instructions kernels ledger
  loop loop_of merged_calls vectors machine overlap phase presets shape tcu_machine view word)
target_link_libraries(tandem_tcu PRIVATE tandem_openblas)
