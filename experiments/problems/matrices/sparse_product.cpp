#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/matrices/checks/sparse_check.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/matrices/sparse_product.hpp>
#include <tandem/experiments/problems/rounding.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <cmath>

namespace tandem::experiments {
namespace {

using algorithms::SparseArray;
using tcu::Index;

template <tcu::Word T>
using Entries = std::vector<MatrixEntry<T>>;

template <tcu::Word T>
struct SparseOperands {
  ProductSizes sizes;
  Entries<T> a;
  Entries<T> b;
  SparseCheck<T> check;
};

template <tcu::Word T>
SparseArray<T> placed(tcu::Machine& machine, tcu::Shape shape, const Entries<T>& entries) {
  SparseArray<T> matrix(machine, shape, std::ssize(entries));
  const auto place = [&](auto member, const auto& target) {
    machine.place([&](Index, Index k) { return entries[static_cast<std::size_t>(k)].*member; },
                  target);
  };
  place(&MatrixEntry<T>::row, matrix.rows);
  place(&MatrixEntry<T>::col, matrix.cols);
  place(&MatrixEntry<T>::value, matrix.values);
  return matrix;
}

template <tcu::Word T>
class SparseTrial final : public AssessedTrial {
 public:
  SparseTrial(tcu::Machine& machine, const SparseOperands<T>& operands, SparseSolver solver)
      : machine_(machine),
        check_(operands.check),
        solver_(std::move(solver)),
        a_(placed(machine, {operands.sizes.rows, operands.sizes.inner}, operands.a)),
        b_(placed(machine, {operands.sizes.inner, operands.sizes.cols}, operands.b)),
        c_(machine, {}, 0) {}

  void solve() override { c_ = solver_.run.of<T>()(machine_, a_.view(), b_.view()); }

  [[nodiscard]] Assessment assess() const override {
    const std::vector<Index> rows = machine_.inspect(c_.rows);
    const std::vector<Index> cols = machine_.inspect(c_.cols);
    Entries<T> found;
    for (const T value : machine_.inspect(c_.values))
      found.push_back({rows.at(found.size()), cols.at(found.size()), value});
    return check_.assess(std::move(found), solver_.error_growth);
  }

  [[nodiscard]] std::optional<Answer> answer() const override {
    const std::vector<Index> rows = machine_.inspect(c_.rows);
    const std::vector<Index> cols = machine_.inspect(c_.cols);
    const Answer listed = Answer::of(machine_, c_.values.operand());
    std::map<Index, tcu::Complex> sorted;
    for (std::size_t k = 0; k < rows.size(); ++k)
      sorted[rows[k] * c_.shape.cols + cols[k]] = listed.values[k];
    Answer found{.exact = listed.exact};
    for (const auto& [place, value] : sorted) {
      found.places.push_back(place);
      found.values.push_back(value);
    }
    return found;
  }

  [[nodiscard]] Fields result() const override {
    Norm norm;
    tcu::Count nonzeros = 0;
    for (const T value : machine_.inspect(c_.values)) {
      norm.add(value);
      nonzeros += value != T{} ? 1 : 0;
    }
    return {{"nonzeros", nonzeros}, {"frobenius", norm.value()}};
  }

  void write(std::ostream& out) const override {
    write_coordinates(out, machine_, {a_.shape.rows, b_.shape.cols}, c_.rows, c_.cols,
                      c_.values.operand());
  }

 private:
  tcu::Machine& machine_;
  const SparseCheck<T>& check_;
  SparseSolver solver_;
  SparseArray<T> a_;
  SparseArray<T> b_;
  SparseArray<T> c_;
};

/// Each entry is there with probability `density`. Drawing the gaps takes O(I) time and not N².
template <tcu::Word T>
Entries<T> random_sparse(Index n, double density, std::int64_t seed, std::uint64_t stream) {
  const RandomEntries gaps(seed, stream);
  const RandomEntries values(seed, stream + 2);
  const double cells = static_cast<double>(n) * static_cast<double>(n);
  Entries<T> entries;
  for (double at = -1; density > 0;) {
    at += 1 + std::floor(std::log1p(-gaps.fraction(0, std::ssize(entries))) / std::log1p(-density));
    if (at >= cells) break;
    const T value = values.word<T>(0, std::ssize(entries));
    entries.push_back(
        {static_cast<Index>(at) / n, static_cast<Index>(at) % n, value != T{} ? value : T{1}});
  }
  return entries;
}

double density_of(const Request& request) {
  const auto n = static_cast<double>(*request.size);
  const double density = request.real("density", 0).value_or(std::min(1.0, 2 / n));
  if (density > 1)
    throw InputError(
        "--density is the share of entries that are not zero; give a number from 0 to 1");
  if (n > 0x1p26)
    throw InputError("a generated sparse matrix has at most 2^26 rows; try a smaller size");
  constexpr double bytes_per_entry = 256;
  request.memory_limit.require(bytes_per_entry * density * n * n,
                               "a matrix of this size and density");
  return density;
}

}  // namespace

ProblemInfo SparseProduct::info() {
  return {.name = "sparse-product",
          .summary = "the non-zeros of C = A·B",
          .files = "A [B, default A]",
          .max_files = 2,
          .generates = "two random sparse N×N matrices",
          .verifier = "a product row by row",
          .options = {{.name = "density",
                       .value = "P",
                       .help = "Share of the generated entries that are not zero (default 2/N)",
                       .for_generated = true},
                      word_option(all_words())}};
}

SparseProduct::SparseProduct(const Request& request) {
  Inputs inputs(request, instance_.notes);
  const ProductSizes sizes = inputs.product_sizes();
  const double density = request.size ? density_of(request) : 0;

  tcu::with_word_type(sizes.word, [&]<tcu::Word T>(T) {
    const auto factor = [&](std::size_t k) {
      return inputs.has(k) ? inputs.files[k].sparse<T>(instance_.notes)
                           : random_sparse<T>(sizes.rows, density, request.seed, k + 1);
    };
    const auto a = factor(0);
    const auto b = inputs.files.size() == 1 ? a : factor(1);
    SparseOperands<T> operands{sizes, a, b, {a, b, request.memory_limit}};
    sizes_ = {sizes, std::ssize(a) + std::ssize(b), operands.check.nonzeros(),
              operands.check.fullest_line()};
    keep<SparseTrial<T>>(std::move(operands));
  });

  instance_.fields = sizes.fields();
  if (request.size) instance_.fields.push_back({"density", density});
  instance_.fields.push_back({"input_nonzeros", sizes_.input_nonzeros});
  instance_.fields.push_back({"output_nonzeros", sizes_.output_nonzeros});
  // An entry is three words. In floating point the output's length is not known from the sizes.
  instance_.input_words = 3 * sizes_.input_nonzeros;
  instance_.output_words = sizes.word == tcu::WordType::int64 ? 3 * sizes_.output_nonzeros : 0;
}

}  // namespace tandem::experiments
