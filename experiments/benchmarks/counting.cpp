#include <tandem/experiments/formulas/formula.hpp>
#include <tandem/experiments/run/run.hpp>

#include "counting.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <Eigen/Dense>
#include <filesystem>
#include <fstream>
#include <random>

namespace tandem::benchmarks {
namespace {

using experiments::builtin_catalogue;

/// The seconds of a count, for which `request` is given a temporary file with this text.
double count_with_file(Request request, const std::string& text,
                       void (*give)(Request&, const std::string&)) {
  const auto path =
      std::filesystem::temp_directory_path() / fmt::format("tandem-benchmark-{}.txt", getpid());
  std::ofstream(path) << text;
  give(request, path);
  const experiments::Catalogue catalogue = builtin_catalogue();
  const double seconds = seconds_of([&] { std::ignore = run(catalogue, request); });
  std::filesystem::remove(path);
  return seconds;
}

/// The classical scheme for P·A·Q⁻¹ times Q·B·R⁻¹, where P, Q and R are whole with whole inverses.
std::string dense_scheme(int side) {
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): every run gets the same.
  std::array<Eigen::MatrixXi, 3> basis;
  std::array<Eigen::MatrixXi, 3> inverse;
  for (std::size_t k = 0; k < basis.size(); ++k) {
    basis.at(k) = inverse.at(k) = Eigen::MatrixXi::Identity(side, side);
    for (int step = 0; step < 3 * side; ++step) {
      const int to = step % side;
      const int from =
          (to + 1 + static_cast<int>(random() % static_cast<unsigned>(side - 1))) % side;
      const int sign = random() % 2 == 0 ? 1 : -1;
      basis.at(k).row(to) += sign * basis.at(k).row(from);
      inverse.at(k).col(from) -= sign * inverse.at(k).col(to);
    }
  }
  std::string text;
  for (int table = 0; table < 3; ++table) {
    text += fmt::format("# {}\n", "UVW"[table]);
    for (int x = 0; x < side * side; ++x, text += '\n') {
      for (int product = 0; product < side * side * side; ++product) {
        const auto [i, j, k] =
            std::array{product / side / side, product / side % side, product % side};
        const auto [row, col] = std::array{x / side, x % side};
        text += fmt::format("{} ", table == 0   ? basis[0](i, row) * inverse[1](col, j)
                                   : table == 1 ? basis[1](j, row) * inverse[2](col, k)
                                                : inverse[0](row, i) * basis[2](k, col));
      }
    }
  }
  return text;
}

}  // namespace

double slowest_count(const Request& request) {
  const experiments::Catalogue catalogue = builtin_catalogue();
  double slowest = 0;
  for (const experiments::Algorithm& algorithm : catalogue.algorithms()) {
    if (!algorithm.oblivious || !(algorithm.native || algorithm.twin)) continue;
    Request own = request;
    own.algorithm = algorithm.name;
    slowest = std::max(slowest, seconds_of([&] { std::ignore = run(catalogue, own); }));
  }
  return slowest;
}

double slowest_refusal(const Request& /*request*/) {
  const experiments::Catalogue catalogue = builtin_catalogue();
  double slowest = 0;
  for (Request request : std::vector<Request>{
           {.algorithm = "gauss-em", .size = 30'000},
           {.algorithm = "dft-em", .size = 1'000'000'000},
           {.algorithm = "polyeval-em", .size = 1'000'000'000},
           {.algorithm = "stencil-em", .size = 100'000},
           {.algorithm = "attention", .size = 4, .options = {{"head-size", "4294967297"}}}}) {
    request.memory_limit.chosen = 0x1p30;
    slowest = std::max(slowest, seconds_of([&] {
                         try {
                           std::ignore = run(catalogue, request);
                         } catch (const experiments::TooLarge&) {
                           return;
                         }
                         throw std::logic_error(request.algorithm + " was not refused");
                       }));
  }
  return slowest;
}

double count_of_layers(const Request& request) {
  std::string text = "Layer,M,N,K,\n";
  for (tcu::Index k = 0; k < *request.size; ++k)
    text += fmt::format("L{},{},128,96,\n", k, 64 + k % 7);
  return count_with_file(request, text, [](Request& x, const std::string& path) {
    x.size.reset();
    x.files = {path};
  });
}

double count_by_dense_scheme(const Request& request) {
  static int repetition = 0;  // A scheme that was read is remembered by its text.
  return count_with_file(
      request, dense_scheme(*request.size < 1024 ? 3 : 8) + std::string(++repetition, '\n'),
      [](Request& x, const std::string& path) { x.options["scheme"] = path; });
}

double slowest_formula(const Request& request) {
  const experiments::Catalogue catalogue = builtin_catalogue();
  double slowest = 0;
  for (const char* algorithm :
       {"matmul", "gauss", "closure", "polyeval", "dft", "strassen", "inverse"}) {
    slowest = std::max(slowest, seconds_of([&] {
                         std::ignore = find_formulas(catalogue, {{.algorithm = algorithm}});
                       }));
    if (*request.size < 1024) break;
  }
  return slowest;
}

}  // namespace tandem::benchmarks
