// STXXL multiplies its blocks with plain loops unless it is told of BLAS.
#define STXXL_BLAS 1

#include <tandem/experiments/run/run.hpp>
#include <tandem/experiments/text/strings.hpp>

#include "peers.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <stxxl/bits/containers/matrix.h>
#include <unistd.h>

#include <iostream>
#include <map>

namespace tandem::benchmarks {
namespace {

struct Moved {
  em::Volume bytes;
  Request request;
};

/// Of the last run of each side.
std::map<std::string, Moved> moved;

/// Like Tandem's, the file has no name, and goes through system calls and the page cache.
void configure(const std::string& folder) {
  setenv("STXXLLOGFILE", "/dev/null", 1);
  setenv("STXXLERRLOGFILE", "/dev/null", 1);
  std::streambuf* const results = std::cout.rdbuf(std::cerr.rdbuf());
  stxxl::config::get_instance()->add_disk(
      stxxl::disk_config(folder + "/tandem-peer-" + std::to_string(getpid()), 0,
                         "syscall autogrow unlink direct=off"));
  stxxl::block_manager::get_instance();
  std::cout.rdbuf(results);
}

/// Keeps this thread on one processor while it lives, and those that it starts for good. Each
/// side's thread for I/O then shares that processor with its arithmetic.
class OneProcessor {
 public:
  OneProcessor() {
    sched_getaffinity(0, sizeof(before_), &before_);
    int first = 0;
    while (first < CPU_SETSIZE - 1 && !CPU_ISSET(first, &before_)) ++first;
    cpu_set_t one{};
    CPU_SET(first, &one);
    sched_setaffinity(0, sizeof(one), &one);
  }
  OneProcessor(const OneProcessor&) = delete;
  OneProcessor& operator=(const OneProcessor&) = delete;
  ~OneProcessor() { sched_setaffinity(0, sizeof(before_), &before_); }

 private:
  cpu_set_t before_{};
};

template <unsigned block_side>
double product_by_blocks(const Request& request) {
  using Matrix = stxxl::matrix<double, block_side>;
  const auto n = static_cast<unsigned>(*request.size);
  stxxl::block_scheduler<stxxl::matrix_swappable_block<double, block_side>> scheduler(
      request.io_parameters().memory * tcu::Index{sizeof(double)});
  Matrix a(scheduler, n, n);
  Matrix b(scheduler, n, n);
  const std::vector<double> words = random_reals(n + 1);
  for (Matrix* const matrix : {&a, &b}) {
    std::size_t k = 0;
    for (typename Matrix::row_major_iterator entry = matrix->begin(); entry != matrix->end();
         ++entry)
      *entry = words[k++ % words.size()];
  }
  // As in Tandem's run, the input starts in the file, and the answer ends there.
  scheduler.flush();
  const stxxl::stats_data before(*stxxl::stats::get_instance());
  const double seconds = seconds_of([&] {
    const Matrix c = a * b;
    scheduler.flush();
  });
  const stxxl::stats_data gained = stxxl::stats_data(*stxxl::stats::get_instance()) - before;
  moved["stxxl::matrix"] = {{gained.get_read_volume(), gained.get_written_volume()}, request};
  return seconds;
}

}  // namespace

double tandem_on_disk(const Request& request) {
  const OneProcessor alone;
  const experiments::Record record = run(experiments::builtin_catalogue(), request);
  if (!record.failures.empty()) throw std::logic_error(record.failures.front());
  const experiments::IoMeasurement& measured = record.on_em.value();
  moved[request.algorithm] = {measured.disk.value().traffic.bytes, request};
  return measured.seconds;
}

double stxxl_product(const Request& request) {
  const OneProcessor alone;
  [[maybe_unused]] static const bool configured = (configure(*request.io.disk), true);
  return *request.size >= 4096 ? product_by_blocks<1024>(request) : product_by_blocks<32>(request);
}

experiments::Table bytes_on_disk() {
  using experiments::with_commas;
  constexpr auto number = experiments::Table::Kind::number;
  experiments::Table table{{{"product on disk"},
                            {"read", number, "bytes"},
                            {"written", number, "bytes"},
                            {"lower bound", number, "bytes"},
                            {"ratio", number}},
                           {}};
  for (auto [name, side] : moved) {
    // Every side is a classical product, so each has the bound of its request.
    side.request.io.disk.reset();
    side.request.count_only = true;
    const tcu::Count least =
        run(experiments::builtin_catalogue(), side.request).transfer.lower_bound *
        tcu::Count{sizeof(double)};
    const auto all = static_cast<double>(side.bytes.read + side.bytes.written);
    table.rows.push_back({name, with_commas(side.bytes.read), with_commas(side.bytes.written),
                          with_commas(least),
                          fmt::format("{:.2f}", all / static_cast<double>(least))});
  }
  return table;
}

}  // namespace tandem::benchmarks
