// How fast graph files are read, beside the loop that anyone would write with iostream.
//
//     reading_benchmark [--benchmark_filter=...]
#include <tandem/experiments/formats/graphs/graph_file.hpp>
#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/problems/random_entries.hpp>

#include "median_reporter.hpp"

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

void measure(benchmark::State& state, Kind kind, std::int64_t edges, bool with_tandem) {
  const RandomFile file(kind, edges);
  while (state.KeepRunning()) {
    const Pairs pairs =
        with_tandem ? read_graph(load(file.path)).pairs : read_with_iostream(file.path, kind);
    if (std::ssize(pairs) != edges) state.SkipWithError("not every edge was read");
  }
}

constexpr std::array<std::int64_t, 2> sizes{1'000'000, 10'000'000};

std::string name_of(const std::string& kind, std::int64_t edges, bool with_tandem) {
  return fmt::format("{}/{}/{}", kind, with_tandem ? "tandem" : "iostream", edges);
}

Table ratios(const tandem::benchmarks::MedianReporter& times) {
  constexpr auto number = Table::Kind::number;
  Table table{{{"file"},
               {"edges", number},
               {"Tandem", number, "ns/edge"},
               {"iostream", number, "ns/edge"},
               {"Tandem/iostream", number}},
              {}};
  for (const auto& kind : kinds) {
    for (const std::int64_t edges : sizes) {
      const auto ours = times.seconds(name_of(kind.first, edges, true));
      const auto peer = times.seconds(name_of(kind.first, edges, false));
      if (!ours || !peer) continue;
      const double scale = 1e9 / static_cast<double>(edges);
      table.rows.push_back({kind.first, std::to_string(edges), fmt::format("{:.1f}", *ours * scale),
                            fmt::format("{:.1f}", *peer * scale),
                            fmt::format("{:.2f}", *ours / *peer)});
    }
  }
  return table;
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  for (const auto& [name, kind] : kinds) {
    for (const std::int64_t edges : sizes) {
      for (const bool with_tandem : {true, false}) {
        benchmark::RegisterBenchmark(name_of(name, edges, with_tandem).c_str(), measure, kind,
                                     edges, with_tandem)
            ->UseRealTime()
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
  tandem::benchmarks::MedianReporter times;
  if (benchmark::RunSpecifiedBenchmarks(&times) == 0) return 2;
  std::cout << '\n' << to_markdown(ratios(times));
  return times.failed() ? 1 : 0;
}
