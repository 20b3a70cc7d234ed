#include <tandem/experiments/problems/matrices/linear_system.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/experiments/problems/rounding.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <numeric>

namespace tandem::experiments {
namespace {

template <tcu::Word T>
struct System {
  HostMatrix<T> a;
  /// One row. Without it, b = A·1.
  std::optional<HostMatrix<T>> b;
  /// The bytes that its verifier may take.
  double room = HUGE_VAL;

  [[nodiscard]] T right_side(tcu::Index i) const {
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
  /// The largest |b_i − A_i·x| / (|A_i|·|x| + |b_i|). Changing no number of the system by more than
  /// this share of itself makes x exact (Oettli and Prager).
  double entrywise = 0;
};

using tcu::Index;

// The first is what a user asks of a solution. The second holds each equation to its own scale, so
// that a wrong answer cannot hide in the small rows of a badly scaled matrix.
constexpr double residual_tolerance = 1e-8;
constexpr double backward_tolerance = 1e-10;
// Zeros have the residual 1, so from here on a solution is hardly better than none.
constexpr double useless_residual = 0.25;

/// Elimination leaves its pivots on the diagonal. One that is far below the entries that its row
/// and column started with is the likely cause of a poor answer.
template <tcu::Word T>
std::string tiny_pivot(const System<T>& system, const std::vector<T>& pivots) {
  double least_share = 1e-4;
  std::string cause;
  std::vector<double> scales(pivots.size());
  for (std::size_t i = 0; i < scales.size(); ++i) {
    for (std::size_t j = 0; const T entry : system.a.row(static_cast<Index>(i))) {
      for (const std::size_t k : {i, j++}) scales[k] = std::max(scales[k], magnitude(entry));
    }
  }
  for (std::size_t k = 0; k < pivots.size(); ++k) {
    const double scale = scales[k];
    const double pivot = std::abs(pivots[k]);
    if (!(pivot < least_share * scale)) continue;
    least_share = pivot / scale;
    cause = fmt::format(
        ". The pivot of step {} is tiny, {:.3g} among entries of {:.3g}, and elimination without "
        "pivoting cannot avoid it; reorder the equations, or see whether the matrix is singular",
        k + 1, pivot, scale);
  }
  return cause;
}

/// The last column of the rows becomes the solution, by elimination with partial pivoting.
template <tcu::Word T>
void solve_on_the_host(std::vector<std::vector<T>>& rows) {
  const std::size_t n = rows.size();
  for (std::size_t k = 0; k < n; ++k) {
    std::swap(rows[k],
              *std::ranges::max_element(std::span(rows).subspan(k), {},
                                        [k](const auto& row) { return magnitude(row[k]); }));
    for (std::size_t i = k + 1; i < n; ++i) {
      const T factor = rows[i][k] / rows[k][k];
      for (std::size_t j = k + 1; factor != T{} && j <= n; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  for (std::size_t k = n; k-- > 0;) {
    rows[k][n] /= rows[k][k];
    for (std::size_t i = 0; i < k; ++i) rows[i][n] -= rows[i][k] * rows[k][n];
  }
}

/// About how far x is from the solution, as a share of its largest entry: how far its residual
/// moves it, together with one rounding of each equation. It takes N³ steps and N² words, so it is
/// not known for a large system.
template <tcu::Word T>
std::optional<double> forward_error(const System<T>& system, const std::vector<T>& x) {
  constexpr std::size_t most_unknowns = 768;
  if (x.size() > most_unknowns ||
      static_cast<double>(x.size() * x.size() * sizeof(T)) > system.room)
    return std::nullopt;
  std::vector<std::vector<T>> rows;
  bool is_dominant = true;
  for (Index i = 0; i < std::ssize(x); ++i) {
    std::vector<T>& row = rows.emplace_back(system.a.row(i));
    T rest = system.right_side(i);
    double terms = 0;
    double entries = 0;
    for (std::size_t j = 0; j < x.size(); ++j) {
      rest -= row[j] * x[j];
      terms += magnitude(row[j] * x[j]);
      entries += magnitude(row[j]);
    }
    is_dominant = is_dominant && magnitude(system.a.entry(i, i)) > 0.6 * entries;
    row.push_back(rest + RandomEntries(0, 0).word<double>(i, 0) * Rounding<T>::epsilon * terms);
  }
  if (is_dominant) return Rounding<T>::epsilon;
  solve_on_the_host(rows);
  double error = 0;
  double largest = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    error = std::isfinite(magnitude(rows[k].back())) ? std::max(error, magnitude(rows[k].back()))
                                                     : HUGE_VAL;
    largest = std::max(largest, magnitude(x[k]));
  }
  return largest > 0 ? error / largest : 0;
}

/// Whether some pivot is what is left of a far larger entry.
template <tcu::Word T>
bool has_cancelled_pivot(const System<T>& system, const std::vector<T>& pivots) {
  for (Index k = 0; const T pivot : pivots) {
    if (pivot != T{} && magnitude(pivot) < 1e-6 * magnitude(system.a.entry(k, k))) return true;
    ++k;
  }
  return false;
}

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
    double terms = scale;
    for (std::size_t j = 0; j < row.size(); ++j) {
      scale += magnitude(row[j]) * largest;
      terms += magnitude(row[j]) * magnitude(x[j]);
    }
    if (rest != T{}) {
      residual.backward = std::max(residual.backward, magnitude(rest) / scale);
      residual.entrywise = std::max(residual.entrywise, magnitude(rest) / terms);
    }
    error.add(rest);
    right.add(b);
  }
  if (error.value() != 0) residual.relative = error.value() / right.value();
  return residual;
}

/// `pivots` is the diagonal that the solver has left. Throws InputError if the matrix is singular.
template <tcu::Word T>
Assessment assess_solution(const System<T>& system, const std::vector<T>& x,
                           const Residual& residual, const std::vector<T>& pivots) {
  const auto [relative, backward, entrywise] = residual;
  const bool is_small = relative <= residual_tolerance && backward <= backward_tolerance;
  const double rounding = 64 * (static_cast<double>(x.size()) + 16) * Rounding<T>::epsilon;
  if (!is_small &&
      (!std::isfinite(relative) || entrywise > std::min(rounding, backward_tolerance))) {
    return {fmt::format(
        "its relative residual is {:.3g} and its backward error {:.3g}, where {} and "
        "{} are allowed{}",
        relative, backward, residual_tolerance, backward_tolerance, tiny_pivot(system, pivots))};
  }
  // A large unknown can hide that others are wrong. But where x should be 0, a row's terms are
  // noise.
  if (const std::string cause = entrywise > 1e-3 ? tiny_pivot(system, pivots) : ""; !cause.empty())
    return {fmt::format("an equation is off by {:.3g} of its own terms{}", entrywise, cause)};

  const std::optional<double> error = forward_error(system, x);
  if (relative > useless_residual && error.value_or(1) > 1e-3) {
    refuse(
        "the matrix is singular to working precision: a solution that is as good as its rounding "
        "allows has the relative residual {:.3g}; give a system with a solution",
        relative);
  }
  if (error ? *error <= residual_tolerance : is_small && !has_cancelled_pivot(system, pivots))
    return {};
  return {.warning = fmt::format("the system is ill conditioned: x solves one that is nearly the "
                                 "same, and yet may have {}",
                                 !error         ? "few correct digits"
                                 : *error > 0.1 ? "no correct digit"
                                                : fmt::format("only about {:.0f} correct digits",
                                                              -std::log10(*error)))};
}

template <tcu::Word T>
DenseTrial trial_of(const System<T>& system, Index block) {
  const Index n = system.a.shape.rows;
  // If the rows of A are whole blocks, b gets a block of its own, and does not shift them.
  const Index pitch = tcu::exact_sum(n, n % block == 0 ? block : 1);
  const auto place = [=](tcu::Machine& machine) {
    auto x = machine.allocate<T>({n, 1});
    auto matrix = machine.allocate<T>({n, pitch});
    const tcu::View<T> filled = matrix(tcu::all, {0, n + 1});
    machine.place(
        [&](Index i, Index j) { return j < n ? system.a.entry(i, j) : system.right_side(i); },
        filled);
    std::vector<AnyArray> arrays{std::move(matrix), std::move(x)};
    arrays[0].operand = filled.operand();
    return arrays;
  };
  const auto check = [=](const Solved& solved) {
    const std::vector<T> x = solved.words<T>();
    const auto diagonal = tcu::View<T>(solved.operands[0]).strided(0, {n, 1}, {pitch + 1, 0});
    return assess_solution(system, x, residual_of(system, x), solved.machine.inspect(diagonal));
  };
  return {place, check, [=](const Solved& solved) {
            return Fields{{"residual", residual_of(system, solved.words<T>()).relative}};
          }};
}

}  // namespace

ProblemInfo LinearSystem::info() {
  return {.name = "linear-system",
          .summary = "x with A·x = b",
          .files = "A [b, default A·1]",
          .max_files = 2,
          .generates = "a diagonally dominant system of N unknowns",
          .verifier = "the equations",
          .options = {word_option(words_of<double, tcu::Complex>())},
          .streams = true,
          .writes_npy = true};
}

LinearSystem::LinearSystem(const Request& request) {
  Inputs inputs(request, instance_.notes, true);
  const std::vector<MatrixFile>& files = inputs.files;
  const Index n = inputs.has(0) ? files[0].shape().rows : *request.size;
  sizes_ = {n, inputs.word(words_of<double, tcu::Complex>())};
  if (inputs.has(0) && files[0].shape().cols != n) {
    refuse("{}: A is {}; give a square matrix, and b in a file of its own", files[0].path(),
           to_string(files[0].shape()));
  }
  if (inputs.has(1) && files[1].vector_length("b") != n) {
    refuse("{}: b is {} and A has {} rows; give one entry for each", files[1].path(),
           to_string(files[1].shape()), n);
  }
  with_one_of<double, tcu::Complex>(sizes_.word, [&]<tcu::Word T>(T) {
    System<T> system{inputs.matrix<T>(0, {n, n}), {}};
    if (files.size() != 1) system.b = inputs.matrix<T>(1, {1, n});
    if (request.size) {
      // No other entry reaches 2 in absolute value, so this diagonal dominates its row and column.
      system.a = {{n, n},
                  [off = system.a.entry, diagonal = 2 * static_cast<double>(n)](Index i, Index j) {
                    return i == j ? T{diagonal} : off(i, j);
                  }};
    }
    if (request.only_on_disk()) system.room = request.memory_limit.bytes() / 2;
    DenseTrial trial = trial_of(system, request.io.planned_block());
    if (!inputs.has(1) || !files[1].sides() || inputs.is_vector(1))
      trial.write_npy = write_npy_vector;
    keep(std::move(trial));
  });
  instance_.fields = {{"unknowns", n}, word_field(sizes_.word)};
  instance_.input_words = tcu::exact_product(n, tcu::exact_sum(n, 1));
  instance_.output_words = n;
}

}  // namespace tandem::experiments
