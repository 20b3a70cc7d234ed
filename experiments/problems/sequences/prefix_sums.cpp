#include <tandem/algorithms/blocks/rings.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/sequences/prefix_sums.hpp>
#include <tandem/experiments/problems/sequences/vector_input.hpp>
#include <tandem/experiments/problems/sum_check.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

template <tcu::Word T>
class SumsTrial final : public AssessedTrial {
 public:
  SumsTrial(tcu::Machine& machine, const HostMatrix<T>& input, PrefixSums::Solver solver)
      : machine_(machine),
        input_(input),
        solver_(std::move(solver)),
        x_(input.placed_on(machine)),
        y_(machine, x_.shape()) {}

  void solve() override { solver_(machine_, x_, y_); }

  /// For sum k, the worst case of any order of summation is 2(k + 1)·ε·Σ|x[j]|.
  [[nodiscard]] Assessment assess() const override {
    const bool fast = solver_.error_growth > 0;
    double largest = 0;
    for (const T word : input_.row(0)) largest = std::max(largest, magnitude(word));
    const double normwise = fast ? Rounding<T>::normwise(solver_.error_growth) * largest : 0;
    SumCheck<T> check(fast);
    const std::vector<T> found = machine_.inspect(y_);
    T sum{};
    double magnitudes = 0;
    for (std::size_t k = 0; k < found.size(); ++k) {
      const T word = input_.entry(0, static_cast<tcu::Index>(k));
      magnitudes += magnitude(word);
      if (!(magnitudes <= Rounding<T>::largest)) {
        throw InputError(fmt::format("sum {} could overflow {} words; scale the input", k + 1,
                                     word_name(tcu::word_type_of<T>)));
      }
      sum += word;
      const auto terms = static_cast<double>(k + 1);
      if (const char* const fault =
              check.add(magnitude(algorithms::WordRing<T>().minus(found[k], sum)),
                        {magnitude(sum), magnitudes > 0 || !fast ? magnitudes : largest, terms,
                         normwise + 2 * terms * Rounding<T>::epsilon * magnitudes, magnitudes > 0}))
        return {fmt::format("sum {} {}", k + 1, fault)};
    }
    return check.overall();
  }

  [[nodiscard]] std::optional<Answer> answer() const override {
    return Answer::of(machine_, y_.operand());
  }

  void write(std::ostream& out) const override {
    write_array(out, machine_, y_.transposed().operand());
  }

 private:
  tcu::Machine& machine_;
  const HostMatrix<T>& input_;
  PrefixSums::Solver solver_;
  tcu::Array<T> x_;
  tcu::Array<T> y_;
};

}  // namespace

ProblemInfo PrefixSums::info() {
  return {.name = "prefix-sums",
          .summary = "the sum of each beginning of a vector",
          .files = "VECTOR",
          .generates = "a random vector of N entries",
          .verifier = "a running sum",
          .options = {VectorInput::option()}};
}

PrefixSums::PrefixSums(const Request& request) {
  VectorInput input(request, "the input");
  input.with_word([&]<tcu::Word T>(T) {
    const HostMatrix<T> x = input.row<T>(0, instance_.notes);
    sizes_ = {x.shape.cols, input.word()};
    keep<SumsTrial<T>>(x);
  });
  instance_.fields = {{"length", sizes_.length}, {"word", std::string(word_name(sizes_.word))}};
  instance_.input_words = instance_.output_words = sizes_.length;
  instance_.result = {{"length", sizes_.length}};
}

}  // namespace tandem::experiments
