#include <tandem/experiments/catalogue/rehearsal.hpp>
#include <tandem/experiments/formulas/point_counter.hpp>
#include <tandem/experiments/run/measures/standard.hpp>

#include <ctime>

namespace tandem::experiments::detail {
namespace {

/// On one machine. Loops without marks reach it soon, and take most of the time there.
constexpr tcu::Count most_instructions = tcu::Count{1} << 17;
constexpr std::clock_t longest_preparation = CLOCKS_PER_SEC / 4;

struct TakesTooLong : std::exception {};

}  // namespace

PointCounter::PointCounter(const Catalogue& catalogue, FormulaRequest request)
    : catalogue_(catalogue), request_(std::move(request)) {
  request_.run.count_only = true;
  // An algorithm may refuse some sizes, but hardly all of these.
  const std::array<tcu::Index, 4> sizes{side(), 6 * side(), request_.run.parameters.m, 1024};
  if (std::ranges::none_of(sizes,
                           [&](tcu::Index size) {
                             return bool(at({size, side(), least_latency()}));
                           }) &&
      last_error_)
    std::rethrow_exception(last_error_);
  find_largest_size();
  test_marks();
}

/// Fitting and confirming would skip the same passes, and agree on the sum of a false mark.
void PointCounter::test_marks() {
  const tcu::Index small = fixes_side() ? side() : 4;
  for (const tcu::Index tiles : {12, 32, 48}) {
    const CostPoint point{tiles * small, small, least_latency()};
    const PointCounts executed = at(point) ? count(request_at(point), false) : PointCounts();
    if (!executed) return;
    if (executed.cost == at(point).cost) continue;
    throw tcu::IllegalInstruction(
        fmt::format("at --size {} --m {}, the passes of a loop do not cost what its mark promises; "
                    "correct or drop the mark",
                    point.size, small * small));
  }
}

/// A user's problem may generate its instance even without data, or plan for each word. Sizes at
/// which that is slow are left out, before one that is far larger could fill the memory.
void PointCounter::find_largest_size() {
  const Algorithm algorithm = catalogue_.find(request_.run.algorithm, request_.run.via);
  // A rehearsal is held to the number of instructions, as counting is.
  const RehearsalWatch watch{[](tcu::Count) { throw TakesTooLong(); }};
  for (tcu::Index size = side(); size <= INT64_MAX / 2; size *= 2) {
    const std::clock_t start = std::clock();
    try {
      std::ignore = algorithm.prepare(request_at({size, side(), least_latency()}));
    } catch (const std::exception&) {  // Counting that size will meet the same error.
    }
    if (std::clock() - start < longest_preparation) continue;
    largest_size_ = size;
    return;
  }
}

bool PointCounter::counts(std::size_t cost) const {
  const auto [tcu, weak, em] = request_.run.machines;
  return std::array{tcu, weak, em}.at(cost);
}

Request PointCounter::request_at(const CostPoint& point) const {
  Request request = request_.run;
  request.size = point.size;
  request.parameters.m = point.side * point.side;
  request.parameters.latency = point.latency;
  return request;
}

PointCounts PointCounter::count(const Request& request, bool skips) {
  using enum PointCounts::Outcome;
  if (*request.size > largest_size_) return {out_of_reach};
  const bool is_hasty = request_.is_brief || (request_.has_slow_instructions && patient_side_ &&
                                              patient_side_ != tcu::side_of(request.parameters.m));
  tcu::Count executed = 0;
  const Observer observer{.on_counting = [&](tcu::Count instructions) {
    executed = instructions;
    if (instructions >= most_instructions / (is_hasty ? 16 : 1)) throw TakesTooLong();
  }};
  const auto ending = [this](PointCounts::Outcome outcome) {
    last_error_ = std::current_exception();
    return PointCounts{outcome};
  };
  try {
    const Record record = costs_alone(catalogue_, request, observer, skips);
    const tcu::Cost tall = record.on_tcu ? record.on_tcu->total : tcu::Cost();
    const tcu::Cost weak = record.on_weak ? record.on_weak->total : tcu::Cost();
    return {counted,
            {tall.time(), weak.time(), record.on_em ? record.on_em->total.ios() : 0},
            {tall.calls, weak.calls, 0},
            executed};
  } catch (const TakesTooLong&) {
    return {.outcome = out_of_reach, .instructions = executed};
  } catch (const std::overflow_error&) {
    return ending(out_of_reach);
  } catch (const std::bad_alloc&) {
    return ending(out_of_reach);
  } catch (const InputError&) {
    return ending(refused);
  } catch (const std::exception&) {
    return ending(failed);
  }
}

const PointCounts& PointCounter::at(const CostPoint& point) {
  const auto known = known_.find(point);
  return (known != known_.end() ? known : known_.emplace(point, count(request_at(point))).first)
      ->second;
}

const PointCounts& PointCounter::at(const FormulaDomain& domain, tcu::Index step, tcu::Index side) {
  static const PointCounts too_large;
  const std::optional<tcu::Index> size = domain.size_at(step, side);
  return size ? at({*size, side, least_latency()}) : too_large;
}

const PointCounts& PointCounter::ios_at(const CostPoint& point) {
  if (known_ios_.contains(point)) return known_ios_.at(point);
  Request request = request_at(point);
  request.machines = {.tcu = false, .weak = false};
  return known_ios_[point] = count(request);
}

Record PointCounter::record_at(const CostPoint& point) const {
  return run(catalogue_, request_at(point));
}

}  // namespace tandem::experiments::detail
