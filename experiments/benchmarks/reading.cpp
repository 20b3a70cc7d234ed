// How fast graph files are read, beside the loop that anyone would write with iostream.
//
//     reading_benchmark [--benchmark_filter=...]
#include <tandem/experiments/formats/graphs/graph_file.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/experiments/tables/table.hpp>

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <fmt/os.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>

namespace {

using namespace tandem::experiments;
using Pairs = std::vector<std::pair<std::int64_t, std::int64_t>>;

enum class Kind { edge_list, pattern, real };

const std::map<std::string, Kind> kinds{{"edge-list", Kind::edge_list},
                                        {"matrix-market-pattern", Kind::pattern},
                                        {"matrix-market-real", Kind::real}};

/// A file of random edges, ten for each vertex, for as long as this lives.
class RandomFile {
 public:
  RandomFile(Kind kind, std::int64_t edges) {
    const std::int64_t vertices = edges / 10;
    const RandomEntries random(1, 1);
    fmt::ostream file = fmt::output_file(path);
    if (kind != Kind::edge_list) {
      file.print("%%MatrixMarket matrix coordinate {0} general\n{1} {1} {2}\n",
                 kind == Kind::real ? "real" : "pattern", vertices, edges);
    }
    for (std::int64_t k = 0; k < edges; ++k) {
      const auto vertex = [&](int end) {
        return 1 + random.bits(k, end) % static_cast<std::uint64_t>(vertices);
      };
      file.print("{} {}", vertex(0), vertex(1));
      kind == Kind::real ? file.print(" {:.13g}\n", random.word<double>(k, 2)) : file.print("\n");
    }
  }
  RandomFile(const RandomFile&) = delete;
  RandomFile& operator=(const RandomFile&) = delete;
  ~RandomFile() { std::remove(path.c_str()); }

  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("tandem-reading-{}", getpid());
};

/// It checks nothing, and does not renumber the vertices.
Pairs read_with_iostream(const std::string& path, Kind kind) {
  std::ifstream file(path);
  Pairs pairs;
  std::int64_t from = 0;
  std::int64_t to = 0;
  if (kind != Kind::edge_list) {
    std::string banner;
    std::size_t entries = 0;
    std::getline(file, banner) >> from >> to >> entries;
    pairs.reserve(entries);
  }
  for (double value = 0; file >> from >> to && (kind != Kind::real || file >> value);)
    pairs.emplace_back(from, to);
  return pairs;
}

void measure(benchmark::State& state, Kind kind, bool with_tandem) {
  const RandomFile file(kind, state.range(0));
  while (state.KeepRunning()) {
    const Pairs pairs =
        with_tandem ? read_graph(load(file.path)).pairs : read_with_iostream(file.path, kind);
    if (std::ssize(pairs) != state.range(0)) state.SkipWithError("not every edge was read");
  }
}

/// Keeps each benchmark's time, or the median of its repetitions, and ends with the ratios.
class RatioReporter final : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      failed = failed || run.error_occurred;
      if (run.run_type != Run::RT_Iteration && run.aggregate_name != "median") continue;
      const std::string& name = run.run_name.function_name;
      const std::int64_t edges = std::stoll(run.run_name.args);
      times_[{name.substr(0, name.find('/')), edges}][name.ends_with("tandem") ? 0 : 1] =
          run.GetAdjustedRealTime() * 1e6 / static_cast<double>(edges);
    }
  }

  void Finalize() override {
    constexpr auto number = Table::Kind::number;
    Table table{{{"file"},
                 {"edges", number},
                 {"Tandem", number, "ns/edge"},
                 {"iostream", number, "ns/edge"},
                 {"ratio", number}},
                {}};
    for (const auto& [subject, time] : times_) {
      table.rows.push_back({subject.first, std::to_string(subject.second),
                            fmt::format("{:.1f}", time[0]), fmt::format("{:.1f}", time[1]),
                            fmt::format("{:.1f}", time[1] / time[0])});
    }
    std::cout << '\n' << to_markdown(table);
  }

  bool failed = false;

 private:
  std::map<std::pair<std::string, std::int64_t>, std::array<double, 2>> times_;
};

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  for (const auto& [name, kind] : kinds) {
    for (const std::int64_t edges : {1'000'000, 10'000'000}) {
      for (const bool with_tandem : {true, false}) {
        benchmark::RegisterBenchmark(
            fmt::format("{}/{}", name, with_tandem ? "tandem" : "iostream").c_str(), measure, kind,
            with_tandem)
            ->Arg(edges)
            ->UseRealTime()
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
  RatioReporter reporter;
  return benchmark::RunSpecifiedBenchmarks(&reporter) == 0 || reporter.failed ? 1 : 0;
}
