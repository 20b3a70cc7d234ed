tandem_library(experiments NOT_SOURCES "^benchmarks/|/main.cpp$" PUBLIC_HEADERS
  errors memory_limit version catalogue/algorithm catalogue/catalogue catalogue/for_words
  catalogue/link catalogue/model_reduction catalogue/plan catalogue/problem catalogue/problem_base
  catalogue/reduction catalogue/request formats/matrices/matrix_market_writer formats/matrices/matrix_entry
  formats/reading
  problems/boolean_product problems/distances problems/fourier_transform problems/graph_count
  problems/host_matrix problems/input_graph problems/integer_product problems/lazy
  problems/linear_system problems/matrix_file problems/matrix_product problems/polynomial_product
  problems/polynomial_values problems/prefix_sums problems/random_entries problems/reachability
  problems/sparse_product problems/stencil_sweeps program/command_line program/console
  run/conformance run/curve run/failure run/record run/run tables/json_report tables/listing
  tables/table tables/text_report)
# The last two are headers alone, which an installed Tandem no longer needs.
target_link_libraries(tandem_experiments
  PUBLIC tandem::reductions
  PRIVATE fmt::fmt OpenSSL::Crypto tomlplusplus::tomlplusplus PkgConfig::expat PkgConfig::gmpxx
          PkgConfig::libarchive PkgConfig::libcgraph PkgConfig::zlib
          $<BUILD_INTERFACE:CLI11::CLI11> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
set_source_files_properties(version.cpp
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
