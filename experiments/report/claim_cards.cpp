#include <tandem/experiments/report/claim_cards.hpp>
#include <tandem/experiments/report/verdict_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <array>
#include <cctype>
#include <set>

namespace tandem::experiments::detail {
namespace {

ClaimState state_of(const Claim& claim) {
  using enum ClaimState;
  if (claim.verdict() == Verdict::holds &&
      std::ranges::any_of(claim.bounds, [](const Judgement& x) { return !x.reason.empty(); }))
    return known_to_fail;
  return std::array{holds, corrected, inconclusive, missed}.at(
      static_cast<std::size_t>(claim.verdict()));
}

/// The claim of which this one says that it is optimal, if the two can share a card.
const Claim* merged_into(const Claim& claim, const std::vector<Claim>& claims) {
  const auto found = std::ranges::find_if(claims, [&](const Claim& x) {
    return x.source + ", optimal" == claim.source && x.variant == claim.variant &&
           state_of(x) == state_of(claim);
  });
  return found == claims.end() ? nullptr : &*found;
}

std::vector<std::string> axes_along(const Judgement& bound) {
  std::set<std::string> axes;
  for (const Fit& fit : bound.fits) axes.insert(fit.line->axis);
  return {axes.begin(), axes.end()};
}

/// How the counts leave a bound that fails.
std::string growth_beyond(const Judgement& bound) {
  if (bound.violations > 0)
    return fmt::format("The counts are below it in {} runs.", with_commas(bound.violations));
  const Fit& fit = *bound.worst_fit();
  const std::string& axis = fit.line->axis;
  if (fit.worst_of == "calls, drifting")
    return fmt::format("The ratio of the calls to the stated bound keeps rising along the axis {}.",
                       axis);
  return fmt::format("The ratio of the {} to the stated bound changes as {} to the power {}.",
                     fit.worst_of, axis, with_decimals(fit.worst.value, 2));
}

std::string fit_to(const Claim& claim, const Judgement& bound) {
  return fmt::format("In {} runs of {}, which vary {}, the time is {} times the {}bound.",
                     with_commas(bound.ratio.count), claim.variant, with_and(axes_along(bound)),
                     range_text(bound.ratio.least, bound.ratio.most, 1),
                     bound.as_stated ? "" : "corrected ");
}

std::string evidence_on(const Claim& claim) {
  const Verdict verdict = claim.verdict();
  if (verdict == Verdict::inconclusive)
    return fmt::format("For {}: {}", claim.variant, advice_on(claim));
  std::vector<std::string> sentences;
  for (const Judgement& bound : claim.bounds) {
    if (bound.as_stated && bound.evidence() == Evidence::fails)
      sentences.push_back(growth_beyond(bound));
    if (bound.passes() &&
        verdict == (bound.as_stated ? Verdict::holds : Verdict::holds_as_corrected))
      sentences.push_back(fit_to(claim, bound));
  }
  return joined(sentences, " ");
}

void add_facts(Finding& card, const Claim& claim) {
  const auto add = [&](const char* label, const std::string& text, bool is_formula = false) {
    const Finding::Fact fact{label, text, is_formula};
    if (!text.empty() && std::ranges::count(card.facts, fact) == 0) card.facts.push_back(fact);
  };
  for (const Judgement& bound : claim.bounds) {
    const bool corrects = state_of(claim) == ClaimState::corrected || !bound.reason.empty();
    add(bound.as_stated ? "Stated" : corrects ? "Corrected" : "As built", bound.formula, true);
  }
  for (const Judgement& bound : claim.bounds) add("Reason", bound.reason);
  add("Evidence", evidence_on(claim));
}

std::string title_of(const Claim& claim, const std::vector<Claim>& claims) {
  using enum ClaimState;
  const ClaimState state = state_of(claim);
  if (is_transfer(claim)) return fmt::format("{} {}", claim.source, name_of(claim.verdict()));
  if (state == missed)
    return fmt::format("The variant {} misses the bound of {}", claim.variant, claim.source);
  const bool is_a_name = std::isupper(static_cast<unsigned char>(claim.source[0])) != 0;
  const std::string subject = (is_a_name ? "" : "The bound of ") + claim.source;
  if (state == known_to_fail)
    return fmt::format("{} is known to fail for {}, though not in these runs", subject,
                       claim.variant);
  const bool is_the_theorems =
      std::ranges::count(claims_that_are(state, claims), claim.source, &Claim::source) > 0;
  return fmt::format("{} {}{}", subject,
                     state == holds          ? "holds" + limit_of(claim)
                     : state == inconclusive ? "is inconclusive"
                                             : "fails as stated",
                     is_the_theorems ? "" : " for " + claim.variant);
}

}  // namespace

std::vector<const Claim*> claims_that_are(ClaimState state, const std::vector<Claim>& claims) {
  using enum ClaimState;
  std::vector<const Claim*> found;
  std::set<std::string> counted;
  for (const ClaimState next : {corrected, holds, inconclusive, missed, known_to_fail}) {
    for (const Claim& claim : claims) {
      if (state_of(claim) != next || is_transfer(claim) || merged_into(claim, claims) != nullptr)
        continue;
      const bool is_new =
          counted.insert(claim.source).second || next == missed || next == known_to_fail;
      if (is_new && next == state) found.push_back(&claim);
    }
  }
  return found;
}

std::string limit_of(const Claim& claim) {
  const std::vector<std::string> axes = axes_along(claim.bounds.front());
  const auto was_varied = [&](std::string_view axis) { return std::ranges::count(axes, axis) > 0; };
  return was_varied("size") && was_varied("m") && was_varied("latency")
             ? ""
             : " along " + with_and(axes);
}

std::string sentence_on_transfer(const Claim& transfer) {
  const Judgement& chain = transfer.bounds.front();
  return chain.violations == 0 ? fmt::format(
                                     "Lower bound ≤ I/Os ≤ 4 × weak time holds in every run that "
                                     "tests it ({} in all), as the transfer theorem says.",
                                     with_commas(chain.ratio.count))
                               : fmt::format(
                                     "Lower bound ≤ I/Os ≤ 4 × weak time does not hold at {} of {} "
                                     "points, although the transfer theorem says that it must.",
                                     with_commas(chain.violations), with_commas(chain.ratio.count));
}

std::vector<Finding> cards_of(const std::vector<Claim>& claims, bool that_hold,
                              const std::vector<RowLine>& lines, FigureMaker& figures) {
  std::multimap<ClaimState, const Claim*> chosen;
  for (const Claim& claim : claims) {
    if ((state_of(claim) == ClaimState::holds) == that_hold)
      chosen.emplace(state_of(claim), &claim);
  }
  std::vector<Finding> cards;
  for (const auto& [state, claim] : chosen) {
    const Claim* const owner = merged_into(*claim, claims);
    const std::string title = title_of(owner != nullptr ? *owner : *claim, claims);
    auto card = std::ranges::find(cards, title, &Finding::title);
    if (card == cards.end())
      card = cards.insert(card, {title, "", figures.of_claim(*claim, lines)});
    if (is_transfer(*claim)) {
      card->sentence = sentence_on_transfer(*claim);
    } else if (owner == nullptr) {
      add_facts(*card, *claim);
    } else if (state == ClaimState::holds) {
      card->facts.push_back({"Optimal", fmt::format("The time of {} also keeps within a constant "
                                                    "factor of the lower bound for the unit.",
                                                    claim->variant)});
    }
  }
  return cards;
}

}  // namespace tandem::experiments::detail
