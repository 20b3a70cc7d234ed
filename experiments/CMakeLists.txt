tandem_library(experiments PUBLIC_HEADERS
  catalogue/algorithm catalogue/any_problem catalogue/catalogue catalogue/dense_trial
  catalogue/erasure catalogue/for_words catalogue/link catalogue/measure catalogue/named_sizes
  catalogue/model_reduction catalogue/plan catalogue/policy catalogue/problem catalogue/problem_base
  catalogue/reduction catalogue/request formats/reading formats/matrices/matrix_entry
  formats/matrices/matrix_market_writer
  formulas/formula formulas/formula_text formulas/notation print/comparison_text print/listing
  print/record_json print/record_text print/table problems/host_matrix problems/lazy problems/matrix_file problems/random_entries
  problems/graphs/distances problems/graphs/graph_count problems/graphs/input_graph
  problems/graphs/reachability problems/matrices/boolean_product problems/matrices/linear_system
  problems/matrices/checks/residual problems/matrices/matrix_inverse problems/matrices/matrix_problem
  problems/matrices/matrix_spec problems/matrices/matrix_product problems/matrices/sparse_product problems/matrices/stencil_sweeps
  problems/networks/attention problems/networks/convolution problems/networks/network
  problems/sequences/fourier_transform problems/sequences/integer_product
  problems/sequences/polynomial_product problems/sequences/polynomial_values
  problems/sequences/prefix_sums problems/tensors/tensor_contraction
  program/command_line program/console run/comparison
  run/conformance run/curve run/failure run/record run/run text/errors text/memory_limit text/version)
# Each line is one compiler's job. The first parses CLI11 and nlohmann-json for all that use them.
tandem_sources(tandem_experiments program paper hardware report formulas sweep print run catalogue)
tandem_sources(tandem_experiments builtin problems)
tandem_sources(tandem_experiments formats text)
# Checking format strings is slow. Every other kind of build does it.
target_compile_definitions(tandem_experiments PRIVATE $<$<CONFIG:Release>:FMT_CONSTEVAL=>)
# The last three are headers alone, which an installed Tandem no longer needs.
target_link_libraries(tandem_experiments
  PUBLIC tandem::reductions
  PRIVATE fmt::fmt OpenSSL::Crypto tomlplusplus::tomlplusplus PkgConfig::expat PkgConfig::gmpxx
          PkgConfig::libarchive PkgConfig::zlib
          $<BUILD_INTERFACE:CLI11::CLI11> $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
set_source_files_properties(text/version.cpp
  PROPERTIES COMPILE_DEFINITIONS TANDEM_VERSION="${PROJECT_VERSION}")

# The sweeps of `reproduce` are built in, so that the program needs no file beside it.
file(GLOB sweeps CONFIGURE_DEPENDS paper/sweeps/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sweeps})
set(built_in "")
foreach(sweep ${sweeps})
  cmake_path(GET sweep FILENAME name)
  file(READ ${sweep} text)
  string(APPEND built_in "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/paper_sweeps.inc CONTENT "@built_in@" @ONLY)
target_include_directories(tandem_experiments PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

add_executable(tandem program/main.cpp)
target_link_libraries(tandem PRIVATE tandem::experiments)
set_target_properties(tandem PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT PROJECT_IS_TOP_LEVEL AND NOT TANDEM_INSTALL)
  set_target_properties(tandem PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
tandem_warnings(tandem)
