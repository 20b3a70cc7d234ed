#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/matrices/stencil_sweeps.hpp>
#include <tandem/experiments/problems/rounding.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <fmt/format.h>

#include <array>
#include <numbers>

namespace tandem::experiments {
namespace {

/// Checks every cell against k direct sweeps.
///
/// A convolution by DFT rounds every cell relative to the largest, and k sweeps multiply a wave by
/// up to ρ^k. So the worst case of rounding is 64(k + 16)·ε times the larger of the answer's
/// largest cell and ρ^k times the input's.
template <algorithms::StencilWord T>
class StencilCheck {
 public:
  /// Throws InputError if the sweeps overflow.
  StencilCheck(const StencilSizes& sizes, const HostMatrix<T>& grid, const HostMatrix<T>& weights);

  [[nodiscard]] Assessment assess(tcu::Machine& machine, const tcu::View<T>& result) const;

 private:
  std::vector<T> expected_;
  double largest_input_ = 0;
  double largest_cell_ = 0;
  double growth_ = 1;
  double worst_ = 0;
};

using tcu::Index;

template <class T>
using Weights = std::array<T, 9>;

/// A grid with a margin all round. Its cells are numbered from the grid's first.
template <class T>
class Plane {
 public:
  Plane(tcu::Shape grid, Index margin)
      : grid_(grid),
        margin_(margin),
        pitch_(grid.cols + 2 * margin),
        cells_(static_cast<std::size_t>((grid.rows + 2 * margin) * pitch_)) {}

  T& operator()(Index i, Index j) {
    return cells_[static_cast<std::size_t>((i + margin_) * pitch_ + j + margin_)];
  }

  /// Fills the innermost ring of the margin from the opposite edges.
  void wrap() {
    auto& at = *this;
    for (Index i = 0; i < grid_.rows; ++i) {
      at(i, -1) = at(i, grid_.cols - 1);
      at(i, grid_.cols) = at(i, 0);
    }
    for (Index j = -1; j <= grid_.cols; ++j) {
      at(-1, j) = at(grid_.rows - 1, j);
      at(grid_.rows, j) = at(0, j);
    }
  }

  /// One sweep of `before`, on the grid and `reach` cells beyond.
  void sweep(Plane& before, const Weights<T> w, Index reach) {
    for (Index i = -reach; i < grid_.rows + reach; ++i) {
      tcu::detail::checkpoint();
      const T* const up = &before(i - 1, 0);
      const T* const level = &before(i, 0);
      const T* const down = &before(i + 1, 0);
      T* const out = &(*this)(i, 0);
      for (Index j = -reach; j < grid_.cols + reach; ++j) {
        out[j] = w[0] * up[j - 1] + w[1] * up[j] + w[2] * up[j + 1] + w[3] * level[j - 1] +
                 w[4] * level[j] + w[5] * level[j + 1] + w[6] * down[j - 1] + w[7] * down[j] +
                 w[8] * down[j + 1];
      }
    }
  }

 private:
  tcu::Shape grid_;
  Index margin_;
  Index pitch_;
  std::vector<T> cells_;
};

/// ρ: the most that one sweep multiplies a plane wave by, over a sample of frequencies.
template <class T>
double largest_gain(const Weights<T>& w) {
  constexpr int samples = 128;
  double largest = 0;
  for (int down = 0; down < samples; ++down) {
    for (int across = 0; across < samples; ++across) {
      const tcu::Complex x = std::polar(1.0, 2 * std::numbers::pi * down / samples);
      const tcu::Complex y = std::polar(1.0, 2 * std::numbers::pi * across / samples);
      const auto row = [&](std::size_t first) {
        return w[first] + y * (w[first + 1] + y * w[first + 2]);
      };
      largest = std::max(largest, std::abs(row(0) + x * (row(3) + x * row(6))));
    }
  }
  return largest;
}

template <algorithms::StencilWord T>
StencilCheck<T>::StencilCheck(const StencilSizes& sizes, const HostMatrix<T>& grid,
                              const HostMatrix<T>& weights) {
  const auto [rows, cols] = sizes.grid;
  const Index k = sizes.steps;
  const bool open = sizes.boundary == algorithms::Boundary::open;
  Weights<T> w;
  for (Index t = 0; t < 9; ++t) w[static_cast<std::size_t>(t)] = weights.entry(t / 3, t % 3);

  Plane<T> now(sizes.grid, open ? k / 2 + 1 : 1);
  Plane<T> next = now;
  for (Index t = 0; t < rows * cols; ++t) {
    largest_input_ = std::max(largest_input_,
                              magnitude(now(t / cols, t % cols) = grid.entry(t / cols, t % cols)));
  }
  for (Index step = 1; step <= k; ++step) {
    tcu::detail::checkpoint();
    if (!open) now.wrap();
    // Only what has spread there by now, and can still come back, matters outside the grid.
    next.sweep(now, w, open ? std::min(step, k - step) : 0);
    std::swap(now, next);
  }

  const auto steps = static_cast<double>(k);
  growth_ = std::pow(largest_gain(w), steps);
  for (Index t = 0; t < rows * cols; ++t) {
    const double size = magnitude(expected_.emplace_back(now(t / cols, t % cols)));
    if (!(size <= Rounding<T>::largest)) {
      refuse("the grid overflows within {} steps; take fewer, or scale the weights", k);
    }
    largest_cell_ = std::max(largest_cell_, size);
  }
  const double scale = std::max(largest_cell_, largest_input_ * growth_);
  worst_ = 64 * (steps + 16) * (Rounding<T>::epsilon * scale + Rounding<T>::underflow);
}

template <algorithms::StencilWord T>
Assessment StencilCheck<T>::assess(tcu::Machine& machine, const tcu::View<T>& result) const {
  const auto refusal = [&] {
    return InputError(
        fmt::format("these weights multiply rounding errors by up to {:.3g} in so many steps, "
                    "which leaves the answer too few correct digits; take fewer steps",
                    growth_));
  };
  double largest_error = 0;
  auto expected = expected_.begin();
  for (Index i = 0; i < result.rows(); ++i) {
    const std::vector<T> found = machine.inspect(result.row(i));
    for (std::size_t j = 0; j < found.size(); ++j) {
      const double error = magnitude(found[j] - *expected++);
      largest_error = std::max(largest_error, error);
      if (error <= worst_) continue;
      // A transform adds up many cells.
      if (std::max(largest_input_, 1.0) * growth_ > 0x1p-64 * Rounding<T>::largest) throw refusal();
      return {fmt::format("cell ({}, {}) is off by {:.3g}, where {:.3g} is allowed", i + 1, j + 1,
                          error, worst_)};
    }
  }
  const double size = largest_cell_ > 0 ? largest_cell_ : largest_input_;
  const double share = largest_error > 0 ? largest_error / size : 0;
  if (share <= std::sqrt(Rounding<T>::epsilon)) return {};
  if (share <= Rounding<T>::useful())
    return {
        .warning = fmt::format(
            "the sweeps are ill conditioned: cells are off by up to {:.3g} of the largest", share)};
  if (growth_ > 2 && largest_error > Rounding<T>::useful() * largest_input_) throw refusal();
  return {.doubt = "the cells have decayed so far that the rounding of the input hides them"};
}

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
    refuse("{}: the weights are {}; give a 3×3 matrix, after the grid", inputs.files[1].path(),
           to_string(inputs.files[1].shape()));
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
