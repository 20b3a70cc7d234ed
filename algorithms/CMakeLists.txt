tandem_library(algorithms PUBLIC_HEADERS
  adjacency apsd closure dft digits gauss hash intmul karatsuba matmul padded polyeval rings
  scheme sparse stencil strassen)
target_link_libraries(tandem_algorithms PUBLIC tandem::tcu Boost::headers)
