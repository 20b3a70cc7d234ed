# The test of each is only that it runs, with the arguments after TEST.
function(tandem_benchmark name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;TEST")
  add_executable(${name}_benchmark ${name}.cpp ${arg_SOURCES})
  target_link_libraries(${name}_benchmark
    PRIVATE tandem::experiments benchmark::benchmark fmt::fmt ${arg_LIBRARIES})
  set_target_properties(${name}_benchmark PROPERTIES UNITY_BUILD OFF)
  tandem_warnings(${name}_benchmark)
  add_test(NAME Benchmarks.${name} COMMAND ${name}_benchmark ${arg_TEST})
endfunction()

tandem_benchmark(reading TEST --benchmark_filter=list/.*/1000000/ --benchmark_min_time=0)
tandem_benchmark(memory TEST --small)
tandem_benchmark(speed TEST --small
  SOURCES counting.cpp disk_peer.cpp graph_peers.cpp numerical_peers.cpp paging_peers.cpp
  LIBRARIES Eigen3::Eigen PkgConfig::fftw3 PkgConfig::gmpxx tandem_openblas tandem_stxxl)

if(TANDEM_PYTHON_MODULE AND NOT TANDEM_SANITIZE)
  add_test(NAME Benchmarks.python COMMAND ${Python_EXECUTABLE} -B
           ${CMAKE_CURRENT_SOURCE_DIR}/from_python.py $<TARGET_FILE:tandem> --small)
  set_tests_properties(Benchmarks.python PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()
