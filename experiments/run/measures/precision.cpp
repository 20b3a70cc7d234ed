// --precision: a unit with narrow arithmetic, and the error of its answers.
#include <tandem/experiments/run/measures/standard.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/reductions/models/narrow_unit.hpp>
#include <tandem/tcu/tcu_machine.hpp>

namespace tandem::experiments::detail {
namespace {

/// Judges the answers of a narrow unit. It runs the job in full words, where the problem's verifier
/// must accept it, and then with the format's worst rounding, to see how far from that an answer
/// may be.
class NarrowCheck {
 public:
  /// The arguments must outlive it.
  NarrowCheck(const Job& job, const Request& request);

  [[nodiscard]] Assessment assess(const Trial& trial);

  /// The largest so far, and what is allowed, each as a share of the exact answer's norm.
  [[nodiscard]] std::optional<double> error() const { return error_; }
  [[nodiscard]] std::optional<double> bound() const { return bound_; }

 private:
  [[nodiscard]] std::optional<Answer> answer_with(const tcu::Arithmetic* arithmetic);
  void try_rounding(bool at_random);
  [[nodiscard]] bool explains(double error, const Trial& trial);

  const Job& job_;
  const Request& request_;
  std::string name_;
  std::uint64_t random_trials_ = 0;
  Assessment in_full_words_;
  std::optional<Answer> exact_;
  double norm_ = 1;
  std::optional<double> error_;
  std::optional<double> bound_;
};

NarrowCheck::NarrowCheck(const Job& job, const Request& request)
    : job_(job), request_(request), name_(request.precision->name) {
  exact_ = answer_with(nullptr);
  if (!exact_) return;
  if (const double norm = exact_->distance_to({}); norm > 0) norm_ = norm;
  if (exact_->exact || request.precision->is_integer()) return;
  // Errors of one sign are the worst case of a plain product. Where an algorithm subtracts, they
  // could cancel, so errors of random signs are tried too, with a margin for their luck.
  try_rounding(false);
  try_rounding(true);
}

std::optional<Answer> NarrowCheck::answer_with(const tcu::Arithmetic* arithmetic) {
  tcu::TcuMachine machine({request_.parameters.m, 0});
  reductions::NarrowUnit unit(machine, arithmetic);
  const auto trial = job_.place(unit);
  trial->solve();
  if (arithmetic == nullptr) in_full_words_ = trial->assess();
  return trial->answer();
}

void NarrowCheck::try_rounding(bool at_random) {
  const tcu::WorstRounding rounding(*request_.precision, at_random,
                                    at_random ? ++random_trials_ : 1);
  const double moved = (at_random ? 4 : 1) * answer_with(&rounding)->distance_to(*exact_) / norm_;
  bound_ = std::max(bound_.value_or(moved), moved);
}

bool NarrowCheck::explains(double error, const Trial& trial) {
  if (error <= *bound_) return true;
  // Machines may round full words differently, which no narrow format accounts for.
  try {
    if (const Assessment found = trial.assess(); !found.fault && !found.doubt) {
      bound_ = error;
      return true;
    }
  } catch (const InputError&) {  // It blames the input for digits that the unit has lost.
  }
  // The fewer the errors, the likelier it is that one draw of their signs cancels.
  const std::uint64_t most_trials = exact_->values.size() <= 4096 ? 32 : 4;
  while (error > *bound_ && random_trials_ < most_trials) try_rounding(true);
  return error <= *bound_;
}

Assessment NarrowCheck::assess(const Trial& trial) {
  const double error = exact_ ? trial.answer()->distance_to(*exact_) / norm_ : 0;
  if (exact_ && !(error <= error_.value_or(-1))) error_ = error;
  if (in_full_words_.fault || (exact_ && error == 0)) return in_full_words_;
  if (!bound_) {
    Assessment found = trial.assess();
    if (found.fault)
      *found.fault +=
          fmt::format("; it is right in full words, so the rounding of {} has spoilt it", name_);
    return found;
  }
  if (!explains(error, trial))
    return {fmt::format(
        "it is off by {:.3g} of its norm, where the rounding of {} explains only {:.3g}", error,
        name_, *bound_)};
  if (error > 0.5)
    return {.doubt = fmt::format("the rounding of {} has left it no correct digit", name_)};
  return in_full_words_;
}

void narrow_the_unit(Runner& runner) {
  Record& record = runner.record();
  Request& request = record.request;
  if (!request.precision || request.count_only) return;
  request.memory_limit.require(
      3.0 * sizeof(tcu::Complex) * static_cast<double>(runner.job().instance.output_words),
      "measuring the error of --precision");
  runner.require_room_in_ram();
  request.precision->accumulates = request.parameters.accumulates;
  request.precision->refuses_overflow = true;
  runner.adapter = [arithmetic = std::make_shared<tcu::NarrowArithmetic>(*request.precision)](
                       tcu::Machine& machine) {
    return std::make_unique<reductions::NarrowUnit>(machine, arithmetic.get());
  };
  runner.verifier =
      [&record, check = std::make_shared<NarrowCheck>(runner.job(), request)](const Trial& trial) {
        Assessment found = check->assess(trial);
        record.error = check->error();
        record.error_bound = check->bound();
        return found;
      };
}

Section error_section(const Record& record) {
  if (!record.request.precision) return {};
  Section section{.json = dumped({{"error", or_null(record.error)},
                                  {"error_bound", or_null(record.error_bound)}}),
                  .is_about_the_answer = true};
  if (!record.error) return section;
  section.checks = {
      {"error", fmt::format("{:.3g} of the norm of the answer in full words; {}", *record.error,
                            record.error_bound ? fmt::format("the format's rounding allows {:.3g}",
                                                             *record.error_bound)
                                               : "the answer must be exact")}};
  return section;
}

}  // namespace

Measure precision_measure() {
  return standard_measure("precision", error_section, nullptr, narrow_the_unit);
}

}  // namespace tandem::experiments::detail
