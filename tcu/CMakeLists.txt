tandem_library(tcu PUBLIC_HEADERS
  adapter alike array backend conformance holding ledger machine meter passes phase presets
  recurring tcu_machine
  host/array_table host/host_arrays host/merged_calls
  instructions/accesses instructions/count instructions/errors instructions/instructions
  instructions/loop instructions/overlap instructions/shape instructions/view instructions/word
  kernels/expression kernels/kernels kernels/loop_of kernels/vectors precision/precision)
tandem_sources(tandem_tcu .)
# kernels/blas.hpp says why OpenBLAS is loaded, and not linked.
list(GET OpenBLAS_LIBRARIES 0 openblas)
target_compile_definitions(tandem_tcu PRIVATE TANDEM_OPENBLAS="${openblas}")
target_include_directories(tandem_tcu SYSTEM PRIVATE ${OpenBLAS_INCLUDE_DIRS})
target_link_libraries(tandem_tcu PRIVATE ${CMAKE_DL_LIBS})
if(TANDEM_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  # An unrolled kernel makes the same accesses, and its checks take long to compile.
  target_compile_options(tandem_tcu PRIVATE "SHELL:-mllvm -pragma-unroll-threshold=1" -Wno-pass-failed)
endif()
