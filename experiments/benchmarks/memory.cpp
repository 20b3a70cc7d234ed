// The peak memory of whole dense runs on the TCU, and how it and the time grow with the work. Each
// run is a process of its own, so the peak includes the program and the verifier. Then the peaks of
// runs on disk, whose data are ten times their --max-memory.
//
//     memory_benchmark [--small] [--benchmark_filter=...] [--benchmark_repetitions=...]
#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/run/run.hpp>

#include "median_reporter.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <iostream>

namespace {

using namespace tandem;
using experiments::Request;
using experiments::Table;

constexpr double mebibyte = 1 << 20;

struct Subject {
  const char* algorithm;
  /// The second takes ten times the work.
  std::array<tcu::Index, 2> sizes;
  /// Of the input and the output, for each of N² entries.
  double bytes_per_entry;
  std::map<std::string, std::string> options{};
};

struct Usage {
  double seconds = 0;
  /// The TCU time.
  double steps = 0;
  double peak_bytes = 0;
};

Request request_for(const Subject& subject, tcu::Index size) {
  return {.algorithm = subject.algorithm,
          .size = size,
          .parameters = {4096},
          .machines = {.weak = false, .em = false},
          .options = subject.options};
}

Usage usage_of(const Request& request) {
  static auto* const shared = static_cast<Usage*>(
      mmap(nullptr, sizeof(Usage), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
  const pid_t child = fork();
  if (child == 0) {
    const experiments::Record record = run(experiments::builtin_catalogue(), request);
    if (record.on_tcu)
      *shared = {record.on_tcu->seconds, static_cast<double>(record.on_tcu->total.time())};
    _exit(record.failures.empty() ? 0 : 1);
  }
  int status = 1;
  rusage used{};
  if (child < 0 || wait4(child, &status, 0, &used) < 0 || status != 0) return {};
  return {shared->seconds, shared->steps, 1024 * static_cast<double>(used.ru_maxrss)};
}

std::string name_of(const Subject& subject, tcu::Index size) {
  return fmt::format("{}-{}", subject.algorithm, size);
}

/// The steps, and the highest peak of any repetition.
using Usages = std::map<std::string, Usage>;

void measure(benchmark::State& state, const Subject& subject, tcu::Index size, Usage* kept) {
  while (state.KeepRunning()) {
    const Usage usage = usage_of(request_for(subject, size));
    if (usage.peak_bytes == 0) state.SkipWithError("the run failed");
    state.SetIterationTime(usage.seconds);
    if (usage.peak_bytes > kept->peak_bytes) *kept = usage;
  }
}

void add_rows(Table& table, const Subject& subject, const Usages& usages,
              const benchmarks::MedianReporter& times) {
  std::array<double, 2> before{};
  for (const tcu::Index size : subject.sizes) {
    const Usage& usage = usages.at(name_of(subject, size));
    const auto seconds = times.seconds(name_of(subject, size));
    if (!seconds) continue;
    const double operands = subject.bytes_per_entry * static_cast<double>(size * size);
    const double allowed = 1.5 * operands + 64 * mebibyte;
    const std::array now{*seconds / usage.steps, usage.peak_bytes / operands};
    const auto growth = [&](std::size_t k) { return before[k] == 0 ? 0 : now[k] / before[k]; };
    const auto shown = [&](std::size_t k) {
      return before[k] == 0 ? "" : fmt::format("{:.2f}", growth(k));
    };
    table.rows.push_back(
        {subject.algorithm, std::to_string(size), fmt::format("{:.0f}", operands / mebibyte),
         fmt::format("{:.0f}", usage.peak_bytes / mebibyte),
         fmt::format("{:.0f}", allowed / mebibyte), shown(0), shown(1),
         usage.peak_bytes <= allowed && std::max(growth(0), growth(1)) <= 1.5 ? "yes" : "NO"});
    before = now;
  }
}

/// Belady's rule needs the future, and the trace grows as the TCU's work does: as N³.
std::string peaks_under_opt(tcu::Index size) {
  std::array<Usage, 2> usages;
  for (const tcu::Index times : {1, 2}) {
    Request request{.algorithm = "closure", .size = times * size, .machines = {.weak = false}};
    request.io.policy = experiments::Policy::opt;
    usages.at(static_cast<std::size_t>(times - 1)) = usage_of(request);
  }
  const auto& [first, second] = usages;
  const double growth = second.peak_bytes / first.peak_bytes;
  return fmt::format(
      "closure under opt peaks at {:.0f} MB for N = {}, where 150 are allowed. At twice that N, "
      "the peak is {:.1f} times as high, and the work {:.1f} times as long.\n",
      first.peak_bytes / 1e6, size, growth, second.steps / first.steps);
}

/// A diagonally dominant matrix, written a word at a time.
void write_matrix(const std::filesystem::path& path, tcu::Index n) {
  std::ofstream file(path);
  file << "%%MatrixMarket matrix array real general\n" << n << ' ' << n << '\n';
  for (tcu::Index k = 0; k < n * n; ++k) file << (k % (n + 1) == 0 ? 9 * n : k % 17 - 8) << '\n';
}

/// M takes three quarters of the limit. The program's own memory is the peak of the same run on a
/// small instance.
Table peaks_on_disk(tcu::Index size) {
  const std::filesystem::path folder = std::filesystem::temp_directory_path();
  const std::filesystem::path matrix = folder / fmt::format("tandem-matrix-{}.mtx", getpid());
  constexpr auto number = Table::Kind::number;
  Table table{{{"on disk"},
               {"N", number},
               {"data", number, "MiB"},
               {"--max-memory", number, "MiB"},
               {"peak", number, "MiB"},
               {"the program's own", number, "MiB"},
               {"met"}},
              {}};
  for (const auto& [algorithm, files, matrices, word_bytes, n] :
       {std::tuple{"matmul-twin", 2, 3, 8, size},
        {"gauss-twin", 1, 1, 8, size * 3 / 2},
        {"closure-twin", 0, 1, 4, 2 * size},
        {"triangles", 0, 2, 8, size}}) {
    const auto data = static_cast<double>(n * n * matrices * word_bytes);
    Request request{.algorithm = algorithm,
                    .files = std::vector<std::string>(files, matrix),
                    .parameters = {size * size / 256},
                    .machines = {.tcu = false, .weak = false}};
    request.io.disk = folder;
    const double limit = std::max(data / 10, mebibyte);
    request.memory_limit.chosen = limit;
    request.io.memory = static_cast<tcu::Index>(0.75 * limit / word_bytes);
    if (request.algorithm == "triangles") request.via = {"matmul-twin"};
    const auto peak_at = [&](tcu::Index side) {
      if (request.files.empty()) {
        request.size = side;
      } else {
        write_matrix(matrix, side);
      }
      return usage_of(request).peak_bytes;
    };
    const double own = peak_at(32);
    const double peak = peak_at(n);
    std::vector<std::string> row{algorithm, std::to_string(n)};
    for (const double bytes : {data, limit, peak, own})
      row.push_back(fmt::format("{:.1f}", bytes / mebibyte));
    row.emplace_back(peak > 0 && peak <= own + limit ? "yes" : "NO");
    table.rows.push_back(row);
  }
  std::filesystem::remove(matrix);
  return table;
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  const bool small = argc == 2 && std::string_view(argv[1]) == "--small";
  if (!small && benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;

  std::vector<Subject> subjects{{"matmul", {2048, 4412}, 24},
                                {"strassen", {2048, 4651}, 24},
                                {"gauss", {2048, 4412}, 8},
                                {"closure", {2048, 4412}, 4, {{"degree", "64"}}},
                                {"apsd", {1024, 2206}, 8, {{"degree", "64"}}}};
  Usages usages;
  for (Subject& subject : subjects) {
    for (tcu::Index& size : subject.sizes) {
      if (small) size /= 12;
      benchmark::RegisterBenchmark(name_of(subject, size).c_str(), measure, subject, size,
                                   &usages[name_of(subject, size)])
          ->UseManualTime()
          ->Iterations(1)
          ->Unit(benchmark::kMillisecond);
    }
  }
  benchmarks::MedianReporter times;
  if (benchmark::RunSpecifiedBenchmarks(&times) == 0) return 2;

  constexpr auto number = Table::Kind::number;
  Table table{{{"algorithm", Table::Kind::group},
               {"N", number},
               {"operands", number, "MiB"},
               {"peak", number, "MiB"},
               {"allowed", number, "MiB"},
               {"time per step", number, "growth"},
               {"memory per word", number, "growth"},
               {"met"}},
              {}};
  for (const Subject& subject : subjects) add_rows(table, subject, usages, times);
  std::cout << '\n'
            << to_markdown(table) << '\n'
            << peaks_under_opt(small ? 32 : 512) << '\n'
            << to_markdown(peaks_on_disk(small ? 128 : 4096));
  return times.failed() ? 1 : 0;
}
