// Counted, verified runs beside the plain libraries. scripts/benchmark runs it.
//
//     speed_benchmark [--small] [--benchmark_filter=...] [--benchmark_repetitions=...]
#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/tcu/kernels/kernels.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include "counting.hpp"
#include "median_reporter.hpp"
#include "peers.hpp"

#include <cblas.h>
#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <iostream>
#include <set>

namespace tandem::benchmarks {
namespace {

using experiments::Table;

constexpr experiments::Machines on_tcu{.weak = false, .em = false};
constexpr experiments::Machines on_weak{.tcu = false, .em = false};
constexpr experiments::Machines on_em{.tcu = false, .weak = false};

/// The time of the one machine that the request has.
double tandem_run(const Request& request) {
  const experiments::Record record = run(experiments::builtin_catalogue(), request);
  if (!record.failures.empty()) throw std::logic_error(record.failures.front());
  return record.on_tcu    ? record.on_tcu->seconds
         : record.on_weak ? record.on_weak->seconds
                          : record.on_em->seconds;
}

/// With making the input and verifying the answer.
double tandem_whole(const Request& request) {
  return seconds_of([&] { tandem_run(request); });
}

/// x·y + z/2 on `size` doubles. With the option "running", each z is the result before.
template <bool at_run_time>
double one_map(const Request& request) {
  tcu::TcuMachine machine(request.parameters);
  const auto words = machine.allocate<double>({4, *request.size + 1});
  machine.fill(0.5, words);
  const auto row = [&](tcu::Index i, tcu::Index from = 0) {
    return words({i, i + 1}, {from, from + *request.size});
  };
  const auto map = [&](const auto& function, const auto&... views) {
    if constexpr (at_run_time) {
      machine.map(
          function(tcu::Expression::input(0), tcu::Expression::input(1), tcu::Expression::input(2)),
          views...);
    } else {
      machine.map(function, views...);
    }
    machine.finish();
  };
  const auto step = [](auto x, auto y, auto z) { return x * y + z / 2; };
  const auto output = request.has("running") ? row(2, 1) : row(3);
  map(step, row(0), row(1), row(2), output);  // So that the pages are there.
  return seconds_of([&] { map(step, row(0), row(1), row(2), output); });
}

struct Side {
  /// As a benchmark's name. Rows that share a side give it the same.
  std::string name;
  Request request;
  double (*seconds)(const Request&) = tandem_run;
};

struct Row {
  std::string work;
  std::string against;
  Side ours;
  Side peer;
  /// At most so many times the peer's time. 0 for no target.
  double reach = 0;
};

std::vector<Row> rows(bool small) {
  const auto job = [small](const char* algorithm, tcu::Index size, tcu::Index side,
                           std::map<std::string, std::string> options = {}) {
    const Request request{.algorithm = algorithm,
                          .size = small ? size / 16 : size,
                          .parameters = {side * side},
                          .machines = on_tcu,
                          .options = std::move(options)};
    return Side{fmt::format("{}-{}/side-{}", algorithm, size, side), request};
  };
  const auto with = [](Side side, const char* suffix, const auto& change) {
    change(side.request);
    side.name += suffix;
    return side;
  };
  const auto peer = [](const Side& side, const char* name, double (*seconds)(const Request&)) {
    return Side{side.name.substr(0, side.name.find('/') + 1) + name, side.request, seconds};
  };
  const auto versus = [&](const char* work, const Side& ours, const char* against, const char* name,
                          double (*seconds)(const Request&), double reach = 0) {
    return Row{work, against, ours, peer(ours, name, seconds), reach};
  };

  const Side large = job("matmul", 2048, 256);
  const Side tiny = job("matmul", 2048, 16);
  const Side closure = job("closure", 2048, 64, {{"degree", "64"}});
  const Side paged = with(job("matmul", 512, 16), "/lru", [](Request& x) {
    x.machines = on_em;
    x.io.policy = experiments::Policy::lru;
  });
  // M = 3m is an eighth of the 3N² words of data.
  const auto on_disk = [&](const char* algorithm, tcu::Index side) {
    Side ours = with(job(algorithm, 4096, small ? side / 16 : side), "/disk", [](Request& x) {
      const auto third = static_cast<tcu::Index>(static_cast<double>(*x.size) / std::sqrt(8));
      x.io.memory = 3 * third * third;
      x.machines = on_em;
      x.io.disk = std::filesystem::temp_directory_path();
    });
    ours.seconds = tandem_on_disk;
    return ours;
  };
  const Side stxxl = peer(on_disk("matmul", 1448), "stxxl", stxxl_product);
  const auto on_io = [&](const Side& side) {
    return with(side, "/em", [](Request& x) { x.machines = on_em; });
  };
  const auto whole = [&](const std::string& policy) {
    Side side = peer(paged, ("whole/" + policy).c_str(), tandem_whole);
    side.request.io.policy = experiments::policy_named(policy);
    return side;
  };
  const auto counting = [](Request& x) { x.count_only = true; };
  const auto counted = [&](const char* algorithm) {
    Side side =
        with(peer(job(algorithm, 1 << 20, 16), "whole", tandem_whole), "/counted", counting);
    side.request.machines = {};
    return side;
  };
  const auto counted_contraction = [&](const char* name, const char* spec, tcu::Index side) {
    Side whole = counted("einsum-em");
    whole.name = fmt::format("einsum-em-{}/counted", name);
    whole.request.size = side;
    whole.request.options = {{"spec", spec}};
    return whole;
  };
  const auto without_data = [&](const char* work, const char* algorithm, tcu::Index size,
                                double (*seconds)(const Request&), double reach) {
    Side side = with(peer(job(algorithm, size, 16), "counting", seconds), "", counting);
    side.request.machines = {};
    if (side.request.algorithm == "inverse") side.request.via = {"strassen"};
    return Row{work, "dgemm, N = 2048", side, peer(large, "dgemm", dgemm), reach};
  };
  const Side map = job("map", 1'000'000, 16);
  const Side recurrence = job("recurrence", 1'000'000, 16, {{"running", ""}});
  const char* const list = "std::list with std::unordered_map";
  return {
      versus("matmul, N = 2048, √m = 256", large, "dgemm", "dgemm", dgemm, 1.25),
      versus("the same, √m = 64", job("matmul", 2048, 64), "dgemm", "dgemm", dgemm, 1.7),
      versus("the same, √m = 16", tiny, "dgemm", "dgemm", dgemm, 2.3),
      {"the same on the weak TCU", "the TCU run",
       with(tiny, "/weak", [](Request& x) { x.machines = on_weak; }), tiny, 1.5},
      {"the same on the I/O machine", "the TCU run",
       with(tiny, "/em", [](Request& x) { x.machines = on_em; }), tiny, 2},
      {"√m = 256 with two threads", "one thread",
       with(large, "/threads", [](Request& x) { x.threads = 2; }), large, 1 / 1.6},
      {"matmul-em, N = 1024, on the I/O machine", "matmul on it", on_io(job("matmul-em", 1024, 16)),
       on_io(job("matmul", 1024, 16)), 6},
      {"matmul-twin, the same", "matmul on it", on_io(job("matmul-twin", 1024, 16)),
       on_io(job("matmul", 1024, 16)), 1.2},
      versus("closure-twin, N = 2048, degree 64, √m = 64",
             job("closure-twin", 2048, 64, {{"degree", "64"}}), "sgemm", "sgemm", sgemm, 1),
      versus("closure, N = 2048, degree 64, √m = 64", closure, "sgemm", "sgemm", sgemm, 1),
      versus("the same", closure, "Boost's closure, on a warm heap", "boost-warm", boost_closure),
      versus("the same", closure, "the same on fresh pages", "boost-fresh",
             boost_closure_on_fresh_pages),
      versus("apsd, N = 2048, degree 128, √m = 64",
             job("apsd", 2048, 64, {{"degree", small ? "64" : "128"}}), "BFS from every vertex",
             "boost", boost_searches, 1),
      versus("gauss, N = 2048, √m = 64", job("gauss", 2048, 64), "dgetrf", "dgetrf", dgetrf, 3),
      versus("dft, n = 2²⁰, √m = 16", job("dft", 1 << 20, 16), "FFTW, estimated plan", "fftw", fftw,
             2),
      versus("LRU counting, trace of matmul, N = 512, √m = 16",
             peer(paged, "counter", lru_by_counter), list, "list", lru_by_list_and_map, 1 / 8.0),
      {"the whole run of that under lru", "the same under theorem", whole("lru"), whole("theorem"),
       3},
      {"the same under opt", "the same under theorem", whole("opt"), whole("theorem"), 7},
      {"the same with --count-only", "executing it", with(whole("opt"), "/counted", counting),
       whole("opt"), 1},
      {"closure, N = 2²⁰, with --count-only", "dgemm, N = 2048", counted("closure"),
       peer(large, "dgemm", dgemm), 2},
      {"gauss, the same", "dgemm, N = 2048", counted("gauss"), peer(large, "dgemm", dgemm), 2},
      without_data("counting the slowest native or twin, N = 65,536", "natives", 65'536,
                   slowest_count, 2),
      without_data("the slowest of five refusals", "refusals", 1, slowest_refusal, 2),
      without_data("counting a network of 10,000 layers", "network", 10'000, count_of_layers, 0),
      without_data("the same with 20,000", "network", 20'000, count_of_layers, 0),
      without_data("counting strassen, N = 4096, by a dense scheme", "strassen", 4096,
                   count_by_dense_scheme, 2),
      without_data("inverse via that", "inverse", 4096, count_by_dense_scheme, 2),
      without_data("the slowest of seven formulas", "formulas", 1024, slowest_formula, 12),
      {"einsum, a product of N = 2048, √m = 16", "matmul", job("einsum", 2048, 16), tiny},
      {"einsum-em, N = 1024, on the I/O machine", "matmul-em on it",
       on_io(job("einsum-em", 1024, 16)), on_io(job("matmul-em", 1024, 16))},
      {"einsum-em, MTTKRP of side 1024, with --count-only and its bounds", "dgemm, N = 2048",
       counted_contraction("mttkrp", "ijk,jr,kr->ir", 1024), peer(large, "dgemm", dgemm)},
      {"the same for a chain of 16 matrices of side 8", "dgemm, N = 2048",
       counted_contraction("chain", "ab,bc,cd,de,ef,fg,gh,hi,ij,jk,kl,lm,mn,no,op,pq->aq", 8),
       peer(large, "dgemm", dgemm)},
      versus("a map's expression, 10⁶ words", peer(map, "expression", one_map<true>), "its lambda",
             "lambda", one_map<false>, 3),
      versus("the same, where each step reads the last",
             peer(recurrence, "expression", one_map<true>), "its lambda", "lambda", one_map<false>,
             3),
      versus("systolic array, N = 512, √m = 16",
             with(job("matmul", 512, 16), "/systolic",
                  [](Request& x) { x.parameters.unit = tcu::Unit::systolic; }),
             "dgemm", "dgemm", dgemm, 100),
      versus("precision a100-fp16, N = 512, √m = 16",
             with(job("matmul", 512, 16), "/a100-fp16",
                  [](Request& x) { x.precision = tcu::precision_named("a100-fp16"); }),
             "dgemm", "dgemm", dgemm, 100),
      {"matmul on disk, N = 4096, M = 3N²/8", "stxxl::matrix", on_disk("matmul", 1448), stxxl,
       1.11},
      {"matmul-twin, the same at √m = 1024", "stxxl::matrix", on_disk("matmul-twin", 1024), stxxl,
       1},
      versus("matmul, √m = 16, with its input and its check", peer(tiny, "whole", tandem_whole),
             "dgemm", "dgemm", dgemm, 1.3),
      {"strassen, N = 2048, √m = 256", "dgemm", job("strassen", 2048, 256),
       peer(large, "dgemm", dgemm)},
      versus("sparse, N = 2048, 2N non-zeros, √m = 64", job("sparse", 2048, 64), "Eigen", "eigen",
             eigen_sparse, 78),
      versus("intmul, 2²⁰ bits, √m = 16", job("intmul", 1 << 20, 16), "GMP", "gmp", gmp, 36),
      versus("karatsuba, the same", job("karatsuba", 1 << 20, 16), "GMP", "gmp", gmp),
      versus("stencil, N = 512, 64 steps, √m = 16",
             job("stencil", 512, 16, {{"steps", small ? "4" : "64"}}), "direct sweeps", "sweeps",
             direct_sweeps, 7.3),
      versus("polyeval, n = p = 16384, √m = 64", job("polyeval", 16384, 64), "Horner's rule",
             "horner", horner)};
}

void measure(benchmark::State& state, const Side& side) {
  while (state.KeepRunning()) {
    try {
      openblas_set_num_threads(1);
      state.SetIterationTime(side.seconds(side.request));
    } catch (const std::exception& error) {
      state.SkipWithError(error.what());
    }
  }
}

Table ratios(const std::vector<Row>& all, const MedianReporter& times) {
  constexpr auto number = Table::Kind::number;
  Table table{{{"work"},
               {"against"},
               {"Tandem", number, "ms"},
               {"peer", number, "ms"},
               {"Tandem/peer", number},
               {"target"}},
              {}};
  for (const Row& row : all) {
    const std::optional<double> ours = times.seconds(row.ours.name);
    const std::optional<double> peer = times.seconds(row.peer.name);
    if (!ours || !peer) continue;
    const double ratio = *ours / *peer;
    table.rows.push_back(
        {row.work, row.against, fmt::format("{:.1f}", 1e3 * *ours),
         fmt::format("{:.1f}", 1e3 * *peer), fmt::format("{:.{}f}", ratio, ratio < 0.2 ? 3 : 2),
         row.reach == 0
             ? ""
             : fmt::format("≤{:.3g}: {}", row.reach, ratio <= row.reach ? "met" : "missed")});
  }
  return table;
}

}  // namespace
}  // namespace tandem::benchmarks

int main(int argc, char** argv) {
  using namespace tandem::benchmarks;
  benchmark::Initialize(&argc, argv);
  const bool small = argc == 2 && std::string_view(argv[1]) == "--small";
  if (!small && benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;

  const std::vector<Row> all = rows(small);
  std::set<std::string> names;
  for (const Row& row : all) {
    for (const Side& side : {row.ours, row.peer}) {
      if (!names.insert(side.name).second) continue;
      benchmark::RegisterBenchmark(side.name.c_str(), measure, side)
          ->UseManualTime()
          ->Iterations(1)
          ->Unit(benchmark::kMillisecond);
    }
  }
  MedianReporter times;
  if (benchmark::RunSpecifiedBenchmarks(&times) == 0) return 2;
  std::cout << fmt::format(
      "\nOpenBLAS chose its {} kernel, and Tandem vectors of {} bytes.{}\n\n{}",
      openblas_get_corename(), tandem::tcu::detail::vector_bytes(),
      small ? " The sizes are a sixteenth of those named." : "", to_markdown(ratios(all, times)));
  if (const Table bytes = bytes_on_disk(); !bytes.rows.empty())
    std::cout << '\n' << to_markdown(bytes);
  return times.failed() ? 1 : 0;
}
