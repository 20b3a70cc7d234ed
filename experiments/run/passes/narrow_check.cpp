#include <tandem/experiments/run/passes/narrow_check.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/reductions/models/narrow_unit.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <fmt/format.h>

#include <cmath>

namespace tandem::experiments::detail {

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

}  // namespace tandem::experiments::detail
