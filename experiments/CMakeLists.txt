tandem_library(experiments
  catalogue/catalogue.cpp
  catalogue/request.cpp
  catalogue/request_options.cpp
  formats/contents.cpp
  formats/detection.cpp
  formats/digest.cpp
  formats/graphs/declared_graph.cpp
  formats/graphs/dimacs.cpp
  formats/graphs/dot.cpp
  formats/graphs/edge_list.cpp
  formats/graphs/edge_list_comments.cpp
  formats/graphs/edge_list_layout.cpp
  formats/graphs/gml.cpp
  formats/graphs/graph_file.cpp
  formats/graphs/metis.cpp
  formats/graphs/pairs_writer.cpp
  formats/graphs/pajek.cpp
  formats/graphs/readers.cpp
  formats/graphs/vertex_names.cpp
  formats/graphs/xml_graph.cpp
  formats/integer_file.cpp
  formats/matrices/matrix_entries.cpp
  formats/matrices/matrix_market_reader.cpp
  formats/matrices/matrix_market_writer.cpp
  formats/matrices/matrix_reader.cpp
  formats/matrices/npy_reader.cpp
  formats/matrices/numerals.cpp
  formats/matrices/table_reader.cpp
  formats/output_file.cpp
  formats/reading.cpp
  formats/row_splitter.cpp
  formats/scheme_file.cpp
  formats/text.cpp
  formats/text_file.cpp
  formats/unpack.cpp
  memory_limit.cpp
  paper/fourier_entries.cpp
  paper/graph_entries.cpp
  paper/matrix_entries.cpp
  paper/paper_catalogue.cpp
  paper/polynomial_entries.cpp
  paper/reproduction.cpp
  paper/scheme_choice.cpp
  problems/distances.cpp
  problems/fourier_check.cpp
  problems/fourier_transform.cpp
  problems/graph_generators.cpp
  problems/input_graph.cpp
  problems/integer_product.cpp
  problems/linear_system.cpp
  problems/matrix_input.cpp
  problems/matrix_product.cpp
  problems/polynomial_values.cpp
  problems/product_check.cpp
  problems/reachability.cpp
  problems/sparse_check.cpp
  problems/sparse_product.cpp
  problems/stencil_check.cpp
  problems/stencil_sweeps.cpp
  program/arguments.cpp
  program/command_line.cpp
  program/console.cpp
  program/experiment_commands.cpp
  program/progress_bar.cpp
  program/run_files.cpp
  report/crossovers.cpp
  report/document.cpp
  report/figures.cpp
  report/generated_files.cpp
  report/gnuplot.cpp
  report/lines.cpp
  report/plot.cpp
  report/report.cpp
  report/run_tables.cpp
  report/verdict.cpp
  report/verdict_tables.cpp
  run/bound_checks.cpp
  run/curve.cpp
  run/failure.cpp
  run/io_run.cpp
  run/request_check.cpp
  run/run.cpp
  run/runner.cpp
  run/survey.cpp
  sweep/file_lock.cpp
  sweep/points.cpp
  sweep/results.cpp
  sweep/row.cpp
  sweep/scheduler.cpp
  sweep/shard.cpp
  sweep/spec.cpp
  sweep/sweep.cpp
  sweep/workers.cpp
  tables/bound_sentences.cpp
  tables/escapes.cpp
  tables/heading.cpp
  tables/json_report.cpp
  tables/listing.cpp
  tables/table.cpp
  tables/text_report.cpp
  tables/typeset.cpp
  version.cpp)
target_link_libraries(tandem_experiments
  PUBLIC tandem::reductions
  PRIVATE CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json OpenSSL::Crypto PkgConfig::gmpxx
          tomlplusplus::tomlplusplus PkgConfig::expat PkgConfig::libarchive PkgConfig::libcgraph
          PkgConfig::zlib)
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
tandem_warnings(tandem)
