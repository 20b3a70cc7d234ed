// A certificate follows every word, so only short runs have one, and there its bound is still far
// from its leading term. Its sizes, such as the number of products, settle much sooner. So they are
// carried on to the large runs, and the bounds are worked out from them.
#include <tandem/experiments/formulas/far_bounds.hpp>
#include <tandem/reductions/bounds/certificate.hpp>
#include <tandem/reductions/models/tall_simulation.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

using reductions::Membership;
using reductions::TimeLowerBound;

/// The most steps of a run that is certified, rung by rung. A growth takes four rungs.
constexpr std::array<tcu::Count, 7> longest_certified{1 << 23, 1 << 23, 1 << 23, 1 << 23,
                                                      1 << 17, 1 << 17, 1 << 17};

/// The main one first. A size that is not given counts as 0.
std::vector<double> sizes_of(const Membership& x) {
  std::vector<double> all{static_cast<double>(x.size), static_cast<double>(x.sums.value_or(0)),
                          static_cast<double>(x.double_steps)};
  for (const reductions::NamedSize& size : x.more) all.push_back(static_cast<double>(size.value));
  return all;
}

}  // namespace

FarBounds::FarBounds(PointCounter& counter, const SizeLadder& sizes, tcu::Index side,
                     std::vector<std::string>& failures)
    : counter_(counter), sizes_(sizes), side_(side), failures_(failures) {
  if (rungs() == 0) return;
  const Record& last = record_at(rungs() - 1);
  nearly_fits_ = last.request.io.memory && last.input_words / 64 < *last.request.io.memory;
  needs_certificate_ = last.certificate_skipped || last.certificate;
  if (needs_certificate_) follow_certificates();
  if (needs_certificate_ && !certificate_) skip_certified_rungs();
}

CostPoint FarBounds::point_at(int rung) const {
  return {sizes_.at(rung), side_, counter_.least_latency()};
}

const Record& FarBounds::record_at(int rung) {
  const CostPoint point = point_at(rung);
  if (records_.contains(point)) return records_.at(point);
  const Record& made = records_.emplace(point, counter_.record_at(point)).first->second;
  if (!made.failures.empty() && failures_.empty())
    failures_.push_back(fmt::format("at --size {} --m {} --latency {}, {}", point.size,
                                    side_ * side_, point.latency, made.failures.front()));
  return made;
}

void FarBounds::follow_certificates() {
  std::vector<std::vector<double>> made;
  std::optional<Membership> last;
  for (int rung = 0; rung < std::min<int>(rungs(), longest_certified.size()); ++rung) {
    const auto& cost = counter_.at(point_at(rung)).cost;
    if (std::max({cost[0], cost[1], cost[2] / 4}) > longest_certified.at(made.size())) break;
    const std::optional<Membership>& found = record_at(rung).certificate;
    if (!found || (last && (found->of != last->of || found->more.size() != last->more.size())))
      break;
    made.push_back(sizes_of(*(last = found)));
  }
  for (std::size_t k = 0; last && k < made.back().size(); ++k) {
    const auto& growth = growths_.emplace_back(
        growth_along({sizes_.first, sizes_.base, static_cast<int>(made.size())},
                     [&](int rung) { return made.at(static_cast<std::size_t>(rung))[k]; }));
    // A size need not be known well if it grows far more slowly than the main one.
    const bool is_known =
        growth ? growth->is_settled || (k > 0 && growth->size < growths_[0]->size - 0.5)
               : k > 0 && made.back()[k] == 0;
    if (!is_known) return;
  }
  certificate_ = last;
  if (!last) return;
  const auto fits = [&](double size) {
    return size < 0x1p62 && value_at(*growths_[0], size) < 0x1p62;
  };
  for (sizes_.rungs = 1;
       fits(static_cast<double>(sizes_.at(rungs() - 1)) * static_cast<double>(sizes_.base));)
    ++sizes_.rungs;
}

/// Their bounds would not be of one kind with those of the others.
void FarBounds::skip_certified_rungs() {
  while (rungs() > 1 &&
         std::ranges::max(counter_.at(point_at(0)).cost) <= 4 * reductions::Certificate::most_time)
    sizes_ = {sizes_.at(1), sizes_.base, rungs() - 1};
}

Membership FarBounds::certificate_at(int rung) const {
  auto growth = growths_.begin();
  const auto next = [&, size = static_cast<double>(point_at(rung).size)] {
    return value_at(growth++->value_or(Growth()), size);
  };
  Membership far = *certificate_;
  far.size = static_cast<tcu::Count>(next());
  if (const double sums = next(); far.sums) far.sums = sums;
  far.double_steps = next();
  for (reductions::NamedSize& size : far.more) size.value = next();
  return far;
}

TimeLowerBound FarBounds::at(std::size_t cost, int rung) {
  const auto on_ios = [](const reductions::LowerBound& x) {
    return TimeLowerBound{x.ios, x.formula, x.source, x.covers, x.proof};
  };
  if (!certificate_) {
    const Record& record = record_at(rung);
    TimeLowerBound bound = std::array{record.tcu_lower_bound(), record.time_lower_bound(),
                                      on_ios(record.lower_bounds.front())}
                               .at(cost);
    if (record.certificate_skipped) bound.source += without_certificate;
    return bound;
  }

  std::array<Membership, 2> far{certificate_at(rung), {reductions::classes::any}};
  far[1].size = static_cast<tcu::Count>(std::min(far[0]("S", 0), 0x1p62L));
  const Record& record = records_.begin()->second;
  std::vector<TimeLowerBound> bounds(1);
  const tcu::Parameters& unit = record.request.parameters;
  const std::array memories{em::Parameters{reductions::TallSimulation::memory_for(unit.m)},
                            record.request.theorem_parameters(), record.request.io_parameters()};
  for (const reductions::LowerBound& x :
       reductions::lower_bounds(counter_.catalogue().bounds(), far, memories.at(cost))) {
    if (x.constant_known)
      bounds.push_back(std::array{reductions::transferred_to_tall_calls(x),
                                  reductions::transferred(x), on_ios(x)}
                           .at(cost));
  }
  const std::array<std::optional<TimeLowerBound>, kinds_of_cost> direct{
      reductions::direct_tcu_bound(far, unit), reductions::direct_time_bound(far, unit)};
  if (direct.at(cost)) bounds.push_back(*direct.at(cost));
  return *std::ranges::max_element(bounds, {}, &TimeLowerBound::time);
}

}  // namespace tandem::experiments::detail
