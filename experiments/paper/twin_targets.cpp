// What the twins must reach in headline.toml and in the sweeps twins*.toml.
#include <tandem/experiments/paper/reproduction.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

/// What a twin's count is divided by. The sibling runs at M = 3m.
enum class Ratio { ios_over_siblings_bound, ios_over_bound, time_over_siblings, time_over_bound };
constexpr std::array ratio_names{"I/Os over the sibling's bound", "I/Os over its bound",
                                 "weak time over the sibling's", "weak time over its bound"};

struct TwinTarget {
  std::string sibling;
  tcu::Count size;
  tcu::Count m;
  tcu::Count memory;
  Ratio ratio;
  double most;
};

std::vector<TwinTarget> twin_targets() {
  using enum Ratio;
  struct Headline {
    const char* sibling;
    tcu::Count size;
    double ios;
    double time;
    double ample_time;
  };
  std::vector<TwinTarget> targets;
  for (const auto& [name, size, ios, time, ample_time] :
       {Headline{"matmul", 512, 1.85, 1.05, 1.05}, Headline{"gauss", 512, 2.25, 0.85, 1.2},
        Headline{"closure", 512, 2.3, 0.62, 1.1}, Headline{"dft", 262'144, 1.4, 1.2, 1.6},
        Headline{"intmul", 524'288, 2.2, 1.2, 1.05}, Headline{"polyeval", 8192, 3.6, 2.1, 1.25}}) {
    targets.push_back({name, size, 256, 768, ios_over_siblings_bound, ios});
    targets.push_back({name, size, 256, 768, time_over_siblings, time});
    targets.push_back({name, size, 256, 1 << 20, time_over_bound, ample_time});
  }
  targets.push_back({"matmul", 512, 256, 3072, ios_over_bound, 1.45});
  targets.push_back({"matmul", 512, 256, 3072, time_over_siblings, 1.05});
  for (const char* const name : {"matmul", "gauss", "closure"}) {
    for (const tcu::Count m : {4, 49, 256, 1024, 4096}) {
      const tcu::Count size = m < 1024 ? 1001 : 4099;
      targets.push_back({name, size, m, 3 * m, ios_over_bound, 3});
      targets.push_back({name, size, m, 3 * m, time_over_siblings, 1.3});
    }
  }
  return targets;
}

std::optional<double> ratio_for(const TwinTarget& target, const Runs& rows) {
  const auto run_of = [&](const std::string& algorithm, tcu::Count memory) -> const StoredRecord* {
    const auto found = std::ranges::find_if(rows, [&](const StoredRecord* row) {
      return variant_of(*row) == algorithm && row->count("input/size") == target.size &&
             row->count("m") == target.m && row->count("latency") == 100 &&
             row->count("em/memory") == memory && row->has("weak") &&
             policy_of(*row) == Policy::theorem;
    });
    return found == rows.end() ? nullptr : *found;
  };
  const StoredRecord* const twin = run_of(target.sibling + "-twin", target.memory);
  const StoredRecord* const sibling = run_of(target.sibling, 3 * target.m);
  if (twin == nullptr || sibling == nullptr) return std::nullopt;
  const std::array<std::pair<tcu::Count, tcu::Count>, 4> ratios{
      {{twin->count("em/ios"), lower_bound_of(*sibling)},
       {twin->count("em/ios"), lower_bound_of(*twin)},
       {twin->count("weak/time"), sibling->count("weak/time")},
       {twin->count("weak/time"), twin->count("time_lower_bound/time")}}};
  const auto [count, other] = ratios.at(static_cast<std::size_t>(target.ratio));
  return static_cast<double>(count) / static_cast<double>(other);
}

}  // namespace

TwinTrial try_twins(const Runs& rows) {
  constexpr auto number = Table::Kind::number;
  TwinTrial trial{{{{"twin"},
                    {"size", number},
                    {"m", number},
                    {"M", number},
                    {"ratio"},
                    {"is", number},
                    {"at most", number}},
                   {},
                   "The twins beside their targets, at ℓ = 100."},
                  {}};
  for (const TwinTarget& target : twin_targets()) {
    const std::optional<double> ratio = ratio_for(target, rows);
    const char* const what = ratio_names.at(static_cast<std::size_t>(target.ratio));
    trial.table.rows.push_back({target.sibling + "-twin", with_commas(target.size),
                                with_commas(target.m), with_commas(target.memory), what,
                                ratio ? with_decimals(*ratio, 2) : "",
                                with_decimals(target.most, 2)});
    if (ratio && *ratio <= target.most) continue;
    trial.faults.push_back(
        fmt::format("{}-twin at size {}, m = {} and M = {}: its {} may be {}, and {}",
                    target.sibling, target.size, target.m, target.memory, what, target.most,
                    ratio ? fmt::format("is {:.3f}", *ratio) : "there is no such run"));
  }
  return trial;
}

}  // namespace tandem::experiments::detail
