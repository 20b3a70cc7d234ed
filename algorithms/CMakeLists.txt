tandem_library(algorithms PUBLIC_HEADERS
  apsd closure dft gauss intmul karatsuba matmul polyeval sparse stencil strassen blocks/adjacency
  blocks/dense_product blocks/digits blocks/hash blocks/padded blocks/rings blocks/roots
  blocks/scheme blocks/softmax external/attention_em
  external/back_substitution external/by_products external/closure_em external/dft_em external/einsum_em external/gauss_em
  external/intmul_em external/matmul_em external/polyeval_em external/resident_block
  external/stencil_em external/tiling tensors/contraction tensors/pair_order
  twin/budget twin/closure_twin twin/dft_twin twin/diagonal_tile
  twin/gauss_twin twin/held_products twin/intmul_twin twin/matmul_twin twin/polyeval_twin)
tandem_sources(tandem_algorithms .)
target_link_libraries(tandem_algorithms PUBLIC tandem::tcu Boost::headers)
