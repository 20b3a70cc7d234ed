#include <tandem/experiments/catalogue/dense_trial.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/formats/matrices/npy_writer.hpp>

namespace tandem::experiments {
namespace {

class DescribedTrial final : public AssessedTrial {
 public:
  DescribedTrial(tcu::Machine& machine, std::shared_ptr<const DenseTrial> as, AnySolver solver)
      : as_(std::move(as)),
        solver_(std::move(solver)),
        arrays_(as_->place(machine)),
        solved_{machine, {}, solver_.error_growth} {
    if (arrays_.empty()) throw std::invalid_argument("a trial needs an array for its answer");
    for (const AnyArray& array : arrays_) solved_.operands.push_back(array.operand);
  }

  void solve() override { solver_.run(solved_.machine, solved_.operands); }

  [[nodiscard]] Assessment assess() const override { return as_->check(solved_); }
  [[nodiscard]] Fields result() const override {
    return as_->result ? as_->result(solved_) : Fields();
  }
  [[nodiscard]] std::optional<Answer> answer() const override {
    return as_->answer ? as_->answer(solved_)
                       : Answer::of(solved_.machine, solved_.operands.back(), as_->exact);
  }
  void write(std::ostream& out) const override {
    as_->write ? as_->write(out, solved_)
               : write_array(out, solved_.machine, solved_.operands.back());
  }
  void write_csv(std::ostream& out) const override {
    as_->write_csv ? as_->write_csv(out, solved_) : AssessedTrial::write_csv(out);
  }
  void write_npy(std::ostream& out) const override {
    const tcu::Operand& answer = solved_.operands.back();
    as_->write_npy
        ? as_->write_npy(out, solved_)
        : experiments::write_npy(out, solved_.machine, answer, {answer.rows(), answer.cols()});
  }

 private:
  std::shared_ptr<const DenseTrial> as_;
  AnySolver solver_;
  std::vector<AnyArray> arrays_;
  Solved solved_;
};

}  // namespace

TrialMaker trials_of(DenseTrial description) {
  return [shared = std::make_shared<const DenseTrial>(std::move(description))](
             tcu::Machine& machine, const AnySolver& solver) {
    return std::make_unique<DescribedTrial>(machine, shared, solver);
  };
}

}  // namespace tandem::experiments
