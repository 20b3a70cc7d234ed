# Builds and runs each example: with Tandem's tests, or alone against an installed Tandem.
cmake_minimum_required(VERSION 3.25)
if(NOT TARGET tandem::tandem)
  project(tandem-examples LANGUAGES CXX)
  find_package(tandem REQUIRED)
  enable_testing()
endif()

function(tandem_example source library expected)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${library})
  if(COMMAND tandem_warnings)
    tandem_warnings(${name})
  endif()
  add_test(NAME Example.${name} COMMAND ${name} ${ARGN})
  set_tests_properties(Example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}"
                       FAIL_REGULAR_EXPRESSION "FAILED;Sanitizer")
endfunction()

tandem_example(own_graph.cpp tandem::reductions "TCU: 4950 pairs.*I/O machine: 4950 pairs")
# Two passes of 126 ways, each of which reads and writes every key.
tandem_example(merge_sort.cpp tandem::tandem "verified +yes.*peak 255.*I/Os 40,000 .*holds"
               run merge-sort --size 10000 --memory 256)
tandem_example(own_algorithm.cpp tandem::tandem "verified +yes.*certificate.*holds"
               run matmul-cpu --size 64)
tandem_example(latency_gap.cpp tandem::tandem "matmul +512 +1.00 +1.49 [^\n]* 63.88")
# A grid of 4×4 vertices has nine cells.
tandem_example(new-reduction/four_cycles.cpp tandem::tandem "cycles = 9\nverified +yes"
               run four-cycles --size 16 --graph grid)
tandem_example(triangular_solve.cpp tandem::tandem "trisolve: conforms" check trisolve)
# (√2·W/√M − P) + S for W = 200²·199/2, P = 200² + 200·199/2, and S = P.
tandem_example(symmetric_product.cpp tandem::tandem "verified +yes.*lower bound +203,104 .*holds"
               run gram --size 200)
tandem_example(random_policy.cpp tandem::tandem "random: conforms" check random)
# 4 × 17,984 + 10 × 12,288 + 640 × 61,440
tandem_example(energy.cpp tandem::tandem "energy +39,516,416 +pJ" run matmul --size 64 --io-energy 640)
tandem_example(run_time_problem.cpp tandem::tandem "by-loops: conforms.*by-product: conforms"
               check ki-kj-by-loops ki-kj-by-product)
