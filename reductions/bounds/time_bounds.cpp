#include <tandem/reductions/bounds/time_bounds.hpp>
#include <tandem/reductions/bounds/transfer.hpp>

#include <algorithm>
#include <cmath>

namespace tandem::reductions {
namespace {

/// The unit at its best: how long it takes for each of its results, which has √m terms.
struct Pace {
  long double steps_per_result;
  long double side;
  bool accumulates;
  bool is_weak;
};

/// A bound before it is rounded, with the values of the letters that the class does not have.
struct Candidate {
  long double time;
  std::string formula;
  std::vector<NamedSize> more{};
};

/// The least that a CPU step is charged for one product, and for two together.
struct StepCharge {
  long double one;
  const char* text;
  long double two;
};

/// The unit takes `rate` steps for a product, which is `on_unit` in the formula.
Candidate of_products(const Membership& sizes, long double rate, const std::string& on_unit,
                      const StepCharge& step) {
  rate = std::min(rate, step.one);
  const std::string formula = std::string("W·min(") + step.text + ", " + on_unit + ")";
  const long double saved = sizes.double_steps * std::max(0.0L, 2 * rate - step.two);
  if (saved == 0) return {sizes("W") * rate, formula};
  return {sizes("W") * rate - saved, formula + " − Δ", {{"Δ", saved}}};
}

bool shares_words(const Membership& sizes) {
  return sizes.factors_share_words || sizes.of == classes::certified_square;
}

/// Where factors share words, one sum may have both x·y and y·x, which the theorem in Coq excludes.
Proof proof_of_direct_bound(const Membership& sizes) {
  return sizes.has_fused_steps || shares_words(sizes) || sizes.of == classes::convolution
             ? Proof::paper
             : Proof::machine_checked;
}

std::vector<Candidate> product_bounds(const Membership& sizes, const Pace& pace) {
  // Where factors share words, any step might be x² + y² + z².
  const bool shares = shares_words(sizes);
  const long double rate = pace.steps_per_result / pace.side;
  Candidate products = of_products(sizes, rate, pace.is_weak ? "(m + ℓ)/m^1.5" : "1/√m",
                                   shares ? StepCharge{1.0L / 3, "1/3", 1} : StepCharge{1, "1", 1});
  if (pace.accumulates) return {products};
  if (const long double additions = sizes("G", 0); additions > 0)
    products = {products.time + additions, products.formula + " + G", products.more};
  if (!sizes.sums) return {products};

  Candidate sums = of_products(sizes, rate + 0.5L / pace.side,
                               pace.is_weak ? "(m + ℓ)/m^1.5 + 1/(2√m)" : "3/(2√m)",
                               shares ? StepCharge{0.5L, "1/2", 1} : StepCharge{1, "1", 1.5L});
  sums.time -= *sizes.sums / 2;
  sums.formula += " − C/2";
  sums.more.push_back({"C", *sizes.sums});
  return {products, sums};
}

Candidate transform_bound(long double bits, const std::string& of_bits, const Pace& pace) {
  const long double terms = pace.side + (pace.accumulates ? 1 : 0);
  const long double per_step = std::max(std::log2(terms) / pace.steps_per_result, std::log2(3.0L));
  const std::string per_result = pace.accumulates ? "log₂(√m + 1)" : "log₂√m";
  return {bits / per_step,
          of_bits + "/max(log₂3, " + per_result + (pace.is_weak ? "·m/(m + ℓ))" : ")")};
}

std::vector<Candidate> candidates_for(const Membership& x, const Pace& pace) {
  if (x.of.forms_products) return product_bounds(x, pace);
  if (x.of == classes::one_path_transform && x.size > 1)
    return {transform_bound(x("b") * x("n") * std::log2(x("n")), "bn·log₂n", pace)};
  if (x.of == classes::convolution && x.size > 1)
    return {transform_bound(2 * x("Z") * std::log2(x("T")), "2Z·log₂T", pace)};
  return {};
}

std::optional<TimeLowerBound> best_direct_bound(std::span<const Membership> memberships,
                                                const tcu::Parameters& unit, bool is_weak) {
  const auto m = static_cast<long double>(unit.m);
  const Pace pace{is_weak ? 1 + static_cast<long double>(unit.latency) / m : 1, std::sqrt(m),
                  unit.accumulates, is_weak};
  std::optional<TimeLowerBound> best;
  for (const Membership& sizes : memberships) {
    for (const auto& [value, formula, more] : candidates_for(sizes, pace)) {
      const tcu::Count time = detail::at_least(value);
      if (best && best->time >= time) continue;
      Membership named{sizes.of, sizes.size, sizes.more};
      std::erase_if(named.more, [](const NamedSize& size) { return size.name == "C"; });
      named.more.insert(named.more.end(), more.begin(), more.end());
      std::vector<std::string> values = detail::sizes_in(formula, named);
      values.push_back("m = " + std::to_string(unit.m));
      if (is_weak) values.push_back("ℓ = " + std::to_string(unit.latency));
      best = {time, detail::with_values(formula, values), "direct count",
              std::string(sizes.of.name), proof_of_direct_bound(sizes)};
    }
  }
  return best;
}

}  // namespace

std::vector<TimeBoundKind> time_bound_kinds() {
  constexpr std::string_view direct = "direct count";
  constexpr Proof checked = Proof::machine_checked;
  return {
      {"F/4", "algorithm that needs F I/Os", "Theorem 12, and its form for tall calls", checked},
      {"W·min(1, (m + ℓ)/m^1.5) − Δ + G", "algorithm that forms W products of two words", direct,
       checked},
      {"W·min(1, (m + ℓ)/m^1.5 + 1/(2√m)) − Δ − C/2",
       "algorithm that adds W such products into C sums", direct, checked},
      {"the same two", "algorithm whose factors share words, or whose steps are fused as (x + y)·z",
       direct, Proof::paper},
      {"bn·log₂n/max(log₂3, log₂√m·m/(m + ℓ))", classes::one_path_transform.name, direct, checked},
      {"2Z·log₂T/max(log₂3, log₂√m·m/(m + ℓ))", classes::convolution.name, direct, Proof::paper},
      {"W/√m of unit time, and r·min(p, q)/m calls", "classical product that is done on the unit",
       direct, Proof::paper}};
}

TimeLowerBound transferred(const LowerBound& bound) {
  return {implied_weak_time(bound.ios), "a quarter of " + bound.formula,
          "Theorem 12 on " + bound.source, bound.covers, bound.proof};
}

TimeLowerBound transferred_to_tall_calls(const LowerBound& bound) {
  TimeLowerBound time = transferred(bound);
  time.source = "Theorem 12 for tall calls on " + bound.source;
  return time;
}

std::optional<TimeLowerBound> direct_time_bound(std::span<const Membership> memberships,
                                                const tcu::Parameters& parameters) {
  return best_direct_bound(memberships, parameters, true);
}

std::optional<TimeLowerBound> direct_tcu_bound(std::span<const Membership> memberships,
                                               const tcu::Parameters& parameters) {
  return best_direct_bound(memberships, parameters, false);
}

}  // namespace tandem::reductions
