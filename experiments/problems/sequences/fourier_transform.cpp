#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/experiments/problems/rounding.hpp>
#include <tandem/experiments/problems/sequences/fourier_transform.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <fmt/format.h>

#include <numbers>

namespace tandem::experiments {
namespace {

using algorithms::Direction;
using tcu::Complex;
using tcu::Index;

constexpr int probes = 3;
constexpr double tolerance = 1e-12;

/// The weights of both sides along one axis, for z = e^(πi·odd/n).
class Probe {
 public:
  Probe(Index n, Direction direction, std::uint64_t random)
      : n_(n),
        odd_(2 * static_cast<Index>(random % static_cast<std::uint64_t>(n)) + 1),
        forward_(direction == Direction::forward) {}

  /// z^k
  [[nodiscard]] Complex of_output(Index k) const {
    return std::polar(1.0, angle(static_cast<__int128_t>(odd_) * k));
  }

  /// 2/(1 − e^(iθ)) = 1 + i·cot(θ/2)
  [[nodiscard]] Complex of_input(Index j) const {
    const Complex g(1, 1 / std::tan(angle(odd_ + (forward_ ? -2 : 2) * j) / 2));
    return forward_ ? g : g / static_cast<double>(n_);
  }

 private:
  /// π·halves/n, brought near 0 in whole numbers so that a small angle keeps its digits.
  [[nodiscard]] double angle(__int128_t halves) const {
    auto reduced = static_cast<Index>(halves % (__int128_t{2} * n_));
    if (std::abs(reduced) > n_) reduced -= reduced > 0 ? 2 * n_ : -2 * n_;
    return std::numbers::pi * static_cast<double>(reduced) / static_cast<double>(n_);
  }

  Index n_;
  Index odd_;
  bool forward_;
};

/// The two sides of one transform's identity.
struct Balance {
  void add(Complex y_term, Complex x_term) {
    difference += std::complex<long double>(y_term) - std::complex<long double>(x_term);
    y.add(y_term);
    x.add(x_term);
  }

  [[nodiscard]] bool holds(double entries) const {
    const double allowed =
        tolerance * (y.value() + x.value()) + entries * entries * Rounding<double>::underflow;
    return std::isfinite(allowed) && std::abs(difference) <= allowed;
  }

  std::complex<long double> difference;
  Norm y;
  Norm x;
};

Complex within_range(Complex input, double length) {
  if (magnitude(input) * 16 * length * length > Rounding<double>::largest)
    throw InputError("the transform could overflow complex words; scale the input");
  return input;
}

/// Checks that y is the transform of x, in linear time and with no FFT.
///
/// Take z on the unit circle with z^n = −1. Summing a geometric series gives
/// Σ_k y[k]·z^k = Σ_j x[j]·g[j], where g[j] = 2/(1 − z·ω^j). An error in any one y[k] moves the
/// left side by as much. At three such z, the sides may differ by 10^−12·(‖y‖₂ + ‖x∘g‖₂). Throws
/// InputError if the transform could overflow.
std::optional<std::string> find_transform_fault(const TransformSizes& sizes,
                                                const HostMatrix<Complex>& x, tcu::Machine& machine,
                                                const tcu::View<Complex>& y) {
  const RandomEntries random(0, 0);
  const auto length = static_cast<double>(sizes.length());
  const auto cols = static_cast<std::size_t>(y.cols());
  for (Index probe = 0; probe < probes; ++probe) {
    const Probe down(y.rows(), sizes.direction, random.bits(probe, 0));
    // The first pair is sure to differ, so that a transposed answer shows.
    const Probe across(y.cols(), sizes.direction,
                       probe == 0 ? random.bits(0, 0) + 1 : random.bits(probe, 1));
    std::vector<std::pair<Complex, Complex>> col_weights(cols, {1, 1});
    for (Index j = 0; sizes.two_dimensional && j < y.cols(); ++j) {
      col_weights[static_cast<std::size_t>(j)] = {across.of_output(j), across.of_input(j)};
    }

    std::vector<Balance> balances(sizes.two_dimensional ? 1 : cols);
    for (const tcu::Range panel : tcu::panels(y.shape())) {
      const std::vector<Complex> words = machine.inspect(y(panel, tcu::all));
      auto found = words.begin();
      for (Index i = panel.begin; i < panel.end; ++i) {
        const auto [z, g] = std::pair(down.of_output(i), down.of_input(i));
        for (std::size_t j = 0; j < cols; ++j) {
          const Complex input = within_range(x.entry(i, static_cast<Index>(j)), length);
          balances[j % balances.size()].add(*found++ * z * col_weights[j].first,
                                            input * g * col_weights[j].second);
        }
      }
    }
    for (std::size_t k = 0; k < balances.size(); ++k) {
      if (!balances[k].holds(length))
        return fmt::format("transform {} does not fit its input", k + 1);
    }
  }
  return std::nullopt;
}

}  // namespace

ProblemInfo FourierTransform::info() {
  return {
      .name = "fourier-transform",
      .summary = "the discrete Fourier transform of a vector, or of each column of a matrix",
      .files = "VECTOR",
      .generates = "a random complex vector of N entries",
      .verifier = "the sum of a geometric series",
      .options = {
          {"inverse", "", "The inverse transform, which divides by the length"},
          {"2d", "", "One transform of the whole matrix; --size N generates N×N"},
          {.name = "batch", .value = "B", .help = "Generate B columns", .for_generated = true}}};
}

FourierTransform::FourierTransform(const Request& request) {
  const bool two_dimensional = request.has("2d");
  const bool inverse = request.has("inverse");
  Inputs inputs(request, instance_.notes);
  tcu::Shape shape;
  if (const auto n = request.size) {
    shape = {*n, request.integer("batch", 1).value_or(two_dimensional ? *n : 1)};
  } else {
    shape = inputs.files[0].shape();
    if (shape.rows > 1 && !two_dimensional) inputs.files[0].refuse_decimal_commas();
  }
  // A file of one row is transformed as a column, and its answer is a row again.
  const bool turned = inputs.has(0) && shape.rows == 1;
  if (turned) std::swap(shape.rows, shape.cols);
  sizes_ = {shape, two_dimensional,
            inverse ? algorithms::Direction::inverse : algorithms::Direction::forward};
  const auto x = inputs.matrix<tcu::Complex>(0, shape);
  keep({.place = placing<tcu::Complex>({x}, shape),
        .check =
            [x, sizes = sizes_](const Solved& y) {
              return Assessment{
                  find_transform_fault(sizes, x, y.machine, y.answer<tcu::Complex>())};
            },
        .write = turned ? write_transposed : nullptr});

  const auto [rows, cols] = shape;
  instance_.fields = {{"rows", rows},
                      {"cols", cols},
                      {"dimensions", two_dimensional ? 2 : 1},
                      {"inverse", inverse}};
  instance_.input_words = instance_.output_words = tcu::exact_product(rows, cols);
  instance_.result = {{"length", sizes_.length()}, {"transforms", two_dimensional ? 1 : cols}};
}

}  // namespace tandem::experiments
