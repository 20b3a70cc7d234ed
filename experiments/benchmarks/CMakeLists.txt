add_executable(reading_benchmark reading.cpp)
target_link_libraries(reading_benchmark PRIVATE tandem::experiments benchmark::benchmark fmt::fmt)
tandem_warnings(reading_benchmark)

# The test is only that it runs.
add_test(NAME Benchmarks.ReadingRuns
         COMMAND reading_benchmark --benchmark_filter=list/.*/1000000/ --benchmark_min_time=0)
