#include <tandem/experiments/run/passes/coverage.hpp>
#include <tandem/experiments/run/passes/footprint.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/bounds/certificate.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <fmt/format.h>

#include <limits>
#include <numeric>

namespace tandem::experiments::detail {
namespace {

namespace classes = reductions::classes;
using reductions::Certificate;
using reductions::LowerBound;
using reductions::Membership;

/// Under a paging policy, a CPU step holds its words beside the M that are paged.
constexpr em::Index registers = tcu::max_inputs;

constexpr std::string_view same_words =
    "algorithm that reads and writes the same words as this run";

bool counts_input_and_output(const LowerBound& bound) {
  return bound.covers == classes::any.name || bound.covers == classes::contraction.name ||
         is_about_one_run(bound);
}

/// Where a run's words cannot be followed, its problem may declare more than the run needs. Those
/// of its contractions are the safer figure if they are fewer.
long double words_of_arrays(const Membership& sizes) {
  long double words = 0;
  for (const reductions::ContractionTerms& terms : sizes.contractions)
    words = std::accumulate(terms.words.begin(), terms.words.end(), words);
  return words;
}

bool is_quick_to_certify(Runner& runner) {
  if (!runner.oblivious()) return true;
  tcu::TcuMachine counter({runner.request().parameters.m, 0}, tcu::Execution::count_only);
  std::ignore = runner.rehearse("", counter);
  return counter.cost().time() <= Certificate::most_time;
}

}  // namespace

bool is_about_one_run(const LowerBound& bound) {
  return bound.covers == classes::certified.name ||
         bound.covers == classes::certified_square.name || bound.covers == same_words;
}

Coverage::Coverage(Runner& runner)
    : runner_(runner), declared_(runner.job().claims.classes.back().size), moved_(declared_) {
  const Claims& claims = runner.job().claims;
  std::vector<Membership> found =
      claims.classes_found ? claims.classes_found() : std::vector<Membership>();
  std::optional<Membership> certified;
  if (runner.request().certify || (claims.classes.size() == 1 && found.empty()))
    certified = certificate();
  if (certified) found.push_back(*certified);

  // A loaded word lives outside M, and lets one step form several products.
  const bool fills_memory = runner.record().native || runner.record().twin;
  classes_ =
      runner.has_loaded() && fills_memory ? std::vector{claims.classes.back()} : claims.classes;
  classes_.insert(classes_.end(), found.begin(), found.end());
  arithmetic_ = runner.has_loaded() ? found : classes_;
  certified ? follow_words(true) : take_as_moved(declared_);
}

std::optional<Membership> Coverage::certificate() {
  const Request& request = runner_.request();
  const auto skip = [this](const std::string& why) {
    runner_.record().certificate_skipped =
        "Skipped, so the lower bound may be far from tight: " + why;
    return std::nullopt;
  };
  if (runner_.has_loaded() || runner_.has_inspected()) {
    return skip(
        "the run takes words out of the machine, where they cannot be followed. Broadcast a view "
        "in place of load, or declare the algorithm's class.");
  }
  if (!request.certify && !is_quick_to_certify(runner_))
    return skip(
        "the run is long. Add --certify to make it anyway, or declare the algorithm's class.");
  try {
    Certificate machine(request.parameters.m, !request.count_only, request.memory_limit.bytes() / 2,
                        request.certify);
    const auto trial = runner_.job().place(machine);
    trial->solve();
    const Membership found = machine.membership(declared_);
    return found.size > 0 ? std::optional(found) : std::nullopt;
  } catch (const Certificate::GivenUp&) {
    return skip(request.certify ? "it needs more than half of --max-memory, or more than 32 GiB. "
                                  "Raise that limit or --m, or declare the algorithm's class."
                                : "the run is long, or needs much memory. Add --certify, which may "
                                  "take half of --max-memory, or declare the algorithm's class.");
  }
}

void Coverage::follow_words(bool patient) {
  const std::optional<tcu::Count> words = footprint_of(runner_, patient);
  followed_ = words.has_value();
  take_as_moved(words.value_or(declared_));
}

void Coverage::take_as_moved(tcu::Count words) {
  moved_ = words;
  known_bounds_.clear();
  for (Membership& sizes : classes_) {
    if (sizes.of == classes::any) sizes.size = words;
    if (sizes.of == classes::contraction)
      sizes.size = static_cast<tcu::Count>(std::min<long double>(words, words_of_arrays(sizes)));
    if (sizes.of != classes::certified && sizes.of != classes::certified_square) continue;
    for (reductions::NamedSize& size : sizes.more) {
      if (size.name == "S") size.value = static_cast<long double>(words);
    }
    runner_.record().certificate = sizes;
  }
}

std::vector<LowerBound> Coverage::bounds_at(const Setting& setting) {
  em::Parameters parameters = setting.parameters;
  if (setting.policy != Policy::theorem)
    parameters.memory +=
        std::min(registers, std::numeric_limits<em::Index>::max() - parameters.memory);
  std::vector<LowerBound>& bounds = known_bounds_[{parameters.memory, parameters.block}];
  if (!bounds.empty()) return bounds;
  bounds = reductions::lower_bounds(runner_.catalogue().bounds(), classes_, parameters);
  for (LowerBound& bound : bounds) {
    if (moved_ == declared_ || bound.covers != classes::any.name) continue;
    bound.covers = same_words;
    bound.formula +=
        fmt::format(" (of {} in all; the run is not seen to need the others)", declared_);
  }
  return bounds;
}

void Coverage::settle_words(const Setting& setting) {
  const LowerBound best = bounds_at(setting).front();
  if (!counts_input_and_output(best)) return;
  const bool certify = runner_.request().certify;
  if (!followed_.has_value()) follow_words(certify);
  if (followed_ == false && moved_ > 0 && setting.counted > 0 && setting.counted < best.ios) {
    take_as_moved(0);
    runner_.warn(
        fmt::format("the run is below a bound that counts all {} words of its input and output. It "
                    "may not need them all, and they could not be followed, so the bound leaves "
                    "them out; {}run it with data, in RAM and under a larger --max-memory",
                    with_commas(declared_), certify ? "" : "add --certify, or "));
  }
}

std::vector<std::vector<LowerBound>> Coverage::io_bounds(const std::vector<Setting>& settings) {
  for (const Setting& setting : settings) settle_words(setting);
  std::vector<std::vector<LowerBound>> bounds;
  bounds.reserve(settings.size());
  for (const Setting& setting : settings) bounds.push_back(bounds_at(setting));
  return bounds;
}

}  // namespace tandem::experiments::detail
