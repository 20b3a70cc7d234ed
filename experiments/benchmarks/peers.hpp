// What the plain libraries take for the work of a request. Each function gives the seconds of the
// work alone: like a run's `seconds`, they leave out making the input.
#pragma once

#include <tandem/experiments/catalogue/request.hpp>
#include <tandem/experiments/print/table.hpp>

#include <benchmark/benchmark.h>

#include <chrono>

namespace tandem::benchmarks {

using experiments::Request;

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  benchmark::ClobberMemory();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Seeded, and uniform in [−1, 1).
std::vector<double> random_reals(tcu::Index count);

double dgemm(const Request& request);
double sgemm(const Request& request);
double dgetrf(const Request& request);
double fftw(const Request& request);
double eigen_sparse(const Request& request);
double gmp(const Request& request);
double direct_sweeps(const Request& request);
double horner(const Request& request);

/// Boost's closure allocates N² edges, and the system can take longer to give it fresh pages than
/// it takes itself. So the first of these has them in the heap already, as a run's arrays are.
double boost_closure(const Request& request);
double boost_closure_on_fresh_pages(const Request& request);
double boost_searches(const Request& request);

/// Each counts LRU's misses on the request's trace, and throws unless they are those of its run.
double lru_by_list_and_map(const Request& request);
double lru_by_counter(const Request& request);

/// With the request's internal memory, a file in its folder, and one processor.
double tandem_on_disk(const Request& request);
double stxxl_product(const Request& request);
/// What those two have moved, by STXXL's counters, beside the lower bound. No rows if neither ran.
experiments::Table bytes_on_disk();

}  // namespace tandem::benchmarks
