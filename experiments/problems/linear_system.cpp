#include <tandem/experiments/errors.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/linear_system.hpp>
#include <tandem/experiments/problems/matrix_input.hpp>
#include <tandem/experiments/problems/rounding.hpp>

#include <fmt/format.h>

#include <numeric>

namespace tandem::experiments {
namespace {

using tcu::Index;

// The first is what a user asks of a solution. The second holds each equation to its own scale, so
// that a wrong answer cannot hide in the small rows of a badly scaled matrix.
constexpr double residual_tolerance = 1e-8;
constexpr double backward_tolerance = 1e-10;

template <tcu::Word T>
struct System {
  HostMatrix<T> a;
  /// One row. Without it, b = A·1.
  std::optional<HostMatrix<T>> b;

  [[nodiscard]] T right_side(Index i) const {
    if (b) return b->entry(0, i);
    const std::vector<T> row = a.row(i);
    return std::accumulate(row.begin(), row.end(), T{});
  }
};

struct Residual {
  /// ‖b − Ax‖₂/‖b‖₂
  double relative = 0;
  /// The largest |b_i − A_i·x| / (‖A_i‖₁·‖x‖∞ + |b_i|).
  double backward = 0;
};

template <tcu::Word T>
Residual residual_of(const System<T>& system, const std::vector<T>& x) {
  double largest = 0;
  for (const T word : x) largest = std::max(largest, magnitude(word));
  Norm error;
  Norm right;
  Residual residual;
  for (Index i = 0; i < std::ssize(x); ++i) {
    const std::vector<T> row = system.a.row(i);
    const T b = system.right_side(i);
    const T rest = b - std::inner_product(row.begin(), row.end(), x.begin(), T{});
    double scale = magnitude(b);
    for (const T word : row) scale += magnitude(word) * largest;
    if (rest != T{}) residual.backward = std::max(residual.backward, magnitude(rest) / scale);
    error.add(rest);
    right.add(b);
  }
  if (error.value() != 0) residual.relative = error.value() / right.value();
  return residual;
}

template <tcu::Word T>
class SystemTrial final : public Trial {
 public:
  SystemTrial(tcu::Machine& machine, const System<T>& system, const LinearSystem::Solver& solver)
      : machine_(machine),
        system_(system),
        solver_(solver.of<T>()),
        x_(machine, {system.a.shape.rows, 1}),
        matrix_(machine, {x_.rows(), x_.rows() + 1}) {
    machine.place(
        [&](Index i, Index j) {
          return j < x_.rows() ? system.a.entry(i, j) : system.right_side(i);
        },
        matrix_);
  }

  void solve() override { solver_(machine_, matrix_, x_); }

  [[nodiscard]] std::optional<std::string> find_fault() const override {
    const auto [relative, backward] = *residual_;
    if (relative <= residual_tolerance && backward <= backward_tolerance) return std::nullopt;
    return fmt::format(
        "its relative residual is {:.3g} and its backward error {:.3g}, where {} and {} are "
        "allowed{}",
        relative, backward, residual_tolerance, backward_tolerance, tiny_pivot());
  }

  [[nodiscard]] Fields result() const override { return {{"residual", residual_->relative}}; }

  void write(std::ostream& out) const override { write_array(out, machine_, x_.operand()); }

 private:
  /// Elimination leaves its pivots on the diagonal. One that is far below the entries that its row
  /// and column started with is the likely cause of a poor answer.
  [[nodiscard]] std::string tiny_pivot() const {
    double least_share = 1e-4;
    std::string cause;
    for (Index k = 0; k < x_.rows(); ++k) {
      double scale = 0;
      for (Index t = 0; t < x_.rows(); ++t) {
        scale =
            std::max({scale, magnitude(system_.a.entry(k, t)), magnitude(system_.a.entry(t, k))});
      }
      const double pivot = std::abs(machine_.inspect(matrix_.at(k, k))[0]);
      if (!(pivot < least_share * scale)) continue;
      least_share = pivot / scale;
      cause = fmt::format(
          ". The pivot of step {} is tiny, {:.3g} among entries of {:.3g}, and elimination without "
          "pivoting cannot avoid it; reorder the equations, or see whether the matrix is singular",
          k + 1, pivot, scale);
    }
    return cause;
  }

  tcu::Machine& machine_;
  const System<T>& system_;
  std::function<SystemSignature<T>> solver_;
  tcu::Array<T> x_;
  tcu::Array<T> matrix_;
  Lazy<Residual> residual_{[this] { return residual_of(system_, machine_.inspect(x_)); }};
};

template <tcu::Word T>
System<T> random_system(const Request& request) {
  const Index n = *request.size;
  // No other entry reaches 2 in absolute value, so this diagonal dominates its row and its column.
  const auto entry = [off = random_matrix<T>(request, {n, n}, 1).entry,
                      diagonal = 2 * static_cast<double>(n)](Index i, Index j) {
    return i == j ? T{diagonal} : off(i, j);
  };
  return {{{n, n}, entry}, random_matrix<T>(request, {1, n}, 2)};
}

}  // namespace

ProblemInfo LinearSystem::info() {
  return {.name = "linear-system",
          .summary = "x with A·x = b",
          .files = "A [b, default A·1]",
          .max_files = 2,
          .generates = "a diagonally dominant system of N unknowns",
          .verifier = "the equations",
          .options = {real_or_complex_option()},
          .streams = true};
}

LinearSystem::LinearSystem(const Request& request) {
  std::optional<MatrixFile> a;
  std::optional<MatrixFile> b;
  const tcu::WordType word = open_real_or_complex(request, a, b);
  const Index n = a ? a->shape().rows : *request.size;
  if (a && a->shape().cols != n) {
    throw InputError(fmt::format("{}: A is {}; give a square matrix, and b in a file of its own",
                                 a->path(), to_string(a->shape())));
  }
  if (b && b->vector_length("b") != n) {
    throw InputError(fmt::format("{}: b is {} and A has {} rows; give one entry for each",
                                 b->path(), to_string(b->shape()), n));
  }
  with_real_or_complex(word, [&]<tcu::Word T>(T) {
    System<T> system =
        a ? System<T>{a->dense<T>(request, instance_.notes), {}} : random_system<T>(request);
    if (b) system.b = b->dense<T>(request, instance_.notes).as_row();
    keep<SystemTrial<T>>(std::move(system));
  });
  sizes_ = {n, word};
  instance_.fields = {{"unknowns", n}, {"word", std::string(word_name(word))}};
  instance_.input_words = tcu::exact_product(n, tcu::exact_sum(n, 1));
  instance_.output_words = n;
}

}  // namespace tandem::experiments
