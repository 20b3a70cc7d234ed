#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/matrices/checks/stencil_check.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using algorithms::Boundary;

constexpr tcu::Index default_steps = 8;

/// The heat equation with αΔt/Δx² = 1/5, which is stable.
template <tcu::Word T>
HostMatrix<T> heat_weights() {
  return HostMatrix<T>::of({3, 3}, {0, 0.2, 0, 0.2, 0.2, 0.2, 0, 0.2, 0});
}

}  // namespace

ProblemInfo StencilSweeps::info() {
  return {.name = "stencil-sweeps",
          .summary = "a grid after k sweeps of a linear 3×3 stencil",
          .files = "GRID [WEIGHTS, default the heat equation]",
          .max_files = 2,
          .generates = "a random N×N grid",
          .verifier = "direct sweeps",
          .options = {{"steps", "K", fmt::format("How many sweeps (default {})", default_steps)},
                      {"boundary", "KIND", "open or periodic (default open)"},
                      word_option(words_of<double, tcu::Complex>())}};
}

StencilSweeps::StencilSweeps(const Request& request) {
  Inputs inputs(request, instance_.notes);
  const tcu::WordType word = inputs.word(words_of<double, tcu::Complex>());
  if (inputs.has(1) && inputs.files[1].shape() != tcu::Shape{3, 3}) {
    throw InputError(fmt::format("{}: the weights are {}; give a 3×3 matrix, after the grid",
                                 inputs.files[1].path(), to_string(inputs.files[1].shape())));
  }
  const bool periodic = request.choice("boundary", {"open", "periodic"}) == 1;
  sizes_ = {inputs.has(0) ? inputs.files[0].shape() : tcu::Shape{*request.size, *request.size},
            request.integer("steps", 0).value_or(default_steps),
            periodic ? Boundary::periodic : Boundary::open};

  with_one_of<double, tcu::Complex>(word, [&]<tcu::Word T>(T) {
    const auto grid = inputs.matrix<T>(0, sizes_.grid);
    const auto weights = inputs.has(1) ? inputs.matrix<T>(1, {3, 3}) : heat_weights<T>();
    const Lazy<StencilCheck<T>> check(
        [grid, weights, sizes = sizes_] { return StencilCheck<T>(sizes, grid, weights); });
    keep({placing<T>({grid, weights}, sizes_.grid),
          [check](const Solved& x) { return check->assess(x.machine, x.answer<T>()); }});
  });
  instance_.fields = {{"steps", sizes_.steps},
                      {"boundary", std::string(periodic ? "periodic" : "open")},
                      word_field(word)};
  instance_.output_words = tcu::exact_product(sizes_.grid.rows, sizes_.grid.cols);
  instance_.input_words = tcu::exact_sum(instance_.output_words, sizes_.steps > 0 ? 9 : 0);
  instance_.result = {{"rows", sizes_.grid.rows}, {"cols", sizes_.grid.cols}};
}

}  // namespace tandem::experiments
