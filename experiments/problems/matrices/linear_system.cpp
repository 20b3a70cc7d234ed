#include <tandem/experiments/problems/matrices/checks/system_check.hpp>
#include <tandem/experiments/problems/matrices/linear_system.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using tcu::Index;

template <tcu::Word T>
DenseTrial trial_of(const System<T>& system) {
  const Index n = system.a.shape.rows;
  const auto place = [=](tcu::Machine& machine) {
    auto x = machine.allocate<T>({n, 1});
    auto matrix = machine.allocate<T>({n, n + 1});
    machine.place(
        [&](Index i, Index j) { return j < n ? system.a.entry(i, j) : system.right_side(i); },
        matrix);
    return std::vector<AnyArray>{std::move(matrix), std::move(x)};
  };
  const auto check = [=](const Solved& solved) {
    const std::vector<T> x = solved.words<T>();
    const auto diagonal = tcu::View<T>(solved.operands[0]).strided(0, {n, 1}, {n + 2, 0});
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
          .streams = true};
}

LinearSystem::LinearSystem(const Request& request) {
  Inputs inputs(request, instance_.notes);
  const std::vector<MatrixFile>& files = inputs.files;
  const Index n = inputs.has(0) ? files[0].shape().rows : *request.size;
  sizes_ = {n, inputs.word(words_of<double, tcu::Complex>())};
  if (inputs.has(0) && files[0].shape().cols != n) {
    throw InputError(fmt::format("{}: A is {}; give a square matrix, and b in a file of its own",
                                 files[0].path(), to_string(files[0].shape())));
  }
  if (inputs.has(1) && files[1].vector_length("b") != n) {
    throw InputError(fmt::format("{}: b is {} and A has {} rows; give one entry for each",
                                 files[1].path(), to_string(files[1].shape()), n));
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
    keep(trial_of(system));
  });
  instance_.fields = {{"unknowns", n}, word_field(sizes_.word)};
  instance_.input_words = tcu::exact_product(n, tcu::exact_sum(n, 1));
  instance_.output_words = n;
}

}  // namespace tandem::experiments
