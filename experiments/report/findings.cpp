#include <tandem/experiments/report/findings.hpp>
#include <tandem/experiments/report/verdict_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <set>

namespace tandem::experiments::detail {
namespace {

constexpr std::string_view optimality = ", optimal";

/// Theorem 12 is checked at every point, and the others along lines.
bool is_transfer(const Claim& claim) { return claim.bounds.front().fits.empty(); }

/// The claim of which this one says that it is optimal, if the two have one verdict.
const Claim* merged_into(const Claim& claim, const std::vector<Claim>& claims) {
  const auto found = std::ranges::find_if(claims, [&](const Claim& x) {
    return x.source + std::string(optimality) == claim.source && x.variant == claim.variant &&
           x.verdict() == Verdict::holds && claim.verdict() == Verdict::holds;
  });
  return found == claims.end() ? nullptr : &*found;
}

/// A theorem says that some algorithm attains its bound, so a variant that misses it is no
/// refutation. It is counted under the first of these verdicts that one of its variants has.
std::vector<std::string> theorems_with(Verdict wanted, const std::vector<Claim>& claims) {
  std::vector<std::string> sources;
  std::set<std::string> counted;
  for (const Verdict verdict :
       {Verdict::holds_as_corrected, Verdict::holds, Verdict::inconclusive}) {
    for (const Claim& claim : claims) {
      if (claim.verdict() == verdict && !is_transfer(claim) &&
          merged_into(claim, claims) == nullptr && counted.insert(claim.source).second &&
          verdict == wanted)
        sources.push_back(claim.source);
    }
  }
  return sources;
}

std::string on_failing_bounds(const std::vector<Claim>& claims) {
  std::vector<std::string> named = theorems_with(Verdict::holds_as_corrected, claims);
  if (named.empty()) return "";
  for (std::string& source : named) {
    const auto claim = std::ranges::find_if(claims, [&](const Claim& x) {
      return x.source == source && x.verdict() == Verdict::holds_as_corrected;
    });
    source += fmt::format(" ({})", claim->variant);
  }
  const char* const one = named.size() == 1 ? "s" : "";
  return fmt::format(
      "Of the bounds on time, {0} fail{1} as stated and hold{1} only as corrected: {2}.",
      named.size(), one, with_and(named));
}

std::string on_other_bounds(const std::vector<Claim>& claims) {
  if (std::ranges::all_of(claims, is_transfer)) {
    return "No bound on time is judged, since that takes a claimed bound and five values of one "
           "option that span a factor of 16.";
  }
  std::vector<std::string> clauses;
  if (const auto held = theorems_with(Verdict::holds, claims); !held.empty()) {
    clauses.push_back(
        held.size() <= 3
            ? fmt::format("{} hold{} as stated", with_and(held), held.size() == 1 ? "s" : "")
            : fmt::format(
                  "{} {} bounds on time hold as stated",
                  theorems_with(Verdict::holds_as_corrected, claims).empty() ? "Here" : "Another",
                  held.size()));
  }
  if (const auto open = theorems_with(Verdict::inconclusive, claims); !open.empty())
    clauses.push_back(fmt::format("{} need{} more runs for a verdict", with_and(open),
                                  open.size() == 1 ? "s" : ""));
  for (const Claim& claim : claims) {
    if (claim.verdict() == Verdict::does_not_hold && !is_transfer(claim))
      clauses.push_back(fmt::format("{} variant {} misses the bound of {}",
                                    clauses.empty() ? "The" : "the", claim.variant, claim.source));
  }
  return clauses.empty() ? "" : joined(clauses, "; ") + ".";
}

std::string on_transfer(const Judgement& chain) {
  return chain.violations == 0 ? fmt::format(
                                     "Lower bound ≤ I/Os ≤ 4 × weak time holds in every run that "
                                     "tests it ({} in all), as the transfer theorem says.",
                                     with_commas(chain.ratio.count))
                               : fmt::format(
                                     "Lower bound ≤ I/Os ≤ 4 × weak time does not hold at {} of {} "
                                     "points, although the transfer theorem says that it must.",
                                     with_commas(chain.violations), with_commas(chain.ratio.count));
}

std::string range_of(const RatioRange& range, int decimals) {
  const std::string least = with_decimals(range.least, decimals);
  const std::string most = with_decimals(range.most, decimals);
  return least == most ? least : least + " to " + most;
}

std::string on_tightness(const Runs& headline) {
  constexpr std::array kinds{" for algorithms made for external memory (natives)",
                             " for algorithms made for both machines (twins)", " for the others"};
  std::array<RatioRange, kinds.size()> ranges;
  for (const StoredRecord* row : headline) {
    if (!row->has("em")) continue;
    ranges.at(is_native(*row) ? 0
              : is_twin(*row) ? 1
                              : 2)
        .add(static_cast<double>(row->count("em/ios")), static_cast<double>(lower_bound_of(*row)));
  }
  std::vector<std::string> clauses;
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    if (ranges.at(k).count == 0) continue;
    clauses.push_back(range_of(ranges.at(k), 2) + " times" +
                      (clauses.empty() ? " their lower bound" : "") +
                      (clauses.empty() && k == 2 ? "" : kinds.at(k)));
  }
  return clauses.empty()
             ? ""
             : fmt::format("In the headline table, the I/Os are {}.", with_and(clauses));
}

std::string on_verification(const std::vector<StoredRecord>& rows) {
  tcu::Count verified = 0, counted = 0, undecided = 0, failed = 0;
  for (const StoredRecord& row : rows)
    ++(!row.passed()                    ? failed
       : row.flag("verified")           ? verified
       : row.flag("count_only") == true ? counted
                                        : undecided);
  return fmt::format(
      "Of {} points, {} ran on data and were verified, {}{} were counted without data, and {} "
      "failed.",
      with_commas(std::ssize(rows)), with_commas(verified),
      undecided > 0 ? with_commas(undecided) + " have an answer that the verifier cannot judge, "
                    : "",
      with_commas(counted), with_commas(failed));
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
  std::set<std::string> axes;
  for (const Fit& fit : bound.fits) axes.insert(fit.line->axis);
  return fmt::format("In {} runs of {}, which vary {}, the time is {} times the {}bound.",
                     with_commas(bound.ratio.count), claim.variant,
                     with_and({axes.begin(), axes.end()}), range_of(bound.ratio, 1),
                     bound.as_stated ? "" : "corrected ");
}

void add_facts(Finding& card, const Claim& claim) {
  const Verdict verdict = claim.verdict();
  const auto add = [&](const char* label, const std::string& text, bool is_formula = false) {
    const Finding::Fact fact{label, text, is_formula};
    if (!text.empty() && std::ranges::count(card.facts, fact) == 0) card.facts.push_back(fact);
  };
  for (const Judgement& bound : claim.bounds) {
    add(bound.as_stated ? "Stated" : verdict == Verdict::holds_as_corrected ? "Corrected" : "As built", bound.formula, true);
  }
  if (verdict == Verdict::inconclusive)
    return add("Evidence", fmt::format("For {}: {}", claim.variant, advice_on(claim)));
  for (const Judgement& bound : claim.bounds)
    add("Reason", verdict == Verdict::holds ? "" : bound.reason);
  std::vector<std::string> evidence;
  for (const Judgement& bound : claim.bounds) {
    if (bound.as_stated && bound.evidence() == Evidence::fails)
      evidence.push_back(growth_beyond(bound));
    if (bound.passes() &&
        verdict == (bound.as_stated ? Verdict::holds : Verdict::holds_as_corrected))
      evidence.push_back(fit_to(claim, bound));
  }
  add("Evidence", joined(evidence, " "));
}

std::string title_of(const Claim& claim, const std::vector<Claim>& claims) {
  const Verdict verdict = claim.verdict();
  if (is_transfer(claim)) return fmt::format("{} {}", claim.source, name_of(verdict));
  if (verdict == Verdict::does_not_hold)
    return fmt::format("The variant {} misses the bound of {}", claim.variant, claim.source);
  const bool is_the_theorems = std::ranges::count(theorems_with(verdict, claims), claim.source) > 0;
  return fmt::format("{} {}{}", claim.source,
                     verdict == Verdict::holds          ? "holds"
                     : verdict == Verdict::inconclusive ? "is inconclusive"
                                                        : "fails as stated",
                     is_the_theorems ? "" : " for " + claim.variant);
}

}  // namespace

std::vector<std::string> main_findings(const std::vector<Claim>& claims, const Runs& headline,
                                       const std::vector<StoredRecord>& rows) {
  const auto transfer = std::ranges::find_if(claims, is_transfer);
  std::vector sentences{on_failing_bounds(claims), on_other_bounds(claims),
                        transfer == claims.end()
                            ? "No run tests the transfer theorem, which takes the weak TCU and the "
                              "I/O machine with M = 3m and B = 1."
                            : on_transfer(transfer->bounds.front()),
                        on_tightness(headline)};
  // That a point has failed is the first thing to know.
  sentences.insert(
      std::ranges::all_of(rows, &StoredRecord::passed) ? sentences.end() : sentences.begin(),
      on_verification(rows));
  std::erase(sentences, "");
  return sentences;
}

std::vector<Finding> cards_of(const std::vector<Claim>& claims, bool that_hold,
                              const std::vector<RowLine>& lines, FigureMaker& figures) {
  std::vector<const Claim*> chosen;
  for (const Verdict verdict : {Verdict::holds_as_corrected, Verdict::does_not_hold,
                                Verdict::inconclusive, Verdict::holds}) {
    for (const Claim& claim : claims) {
      if (claim.verdict() == verdict && (verdict == Verdict::holds) == that_hold)
        chosen.push_back(&claim);
    }
  }
  std::vector<Finding> cards;
  for (const Claim* claim : chosen) {
    const Claim* const owner = merged_into(*claim, claims);
    const std::string title = title_of(owner != nullptr ? *owner : *claim, claims);
    auto card = std::ranges::find(cards, title, &Finding::title);
    if (card == cards.end())
      card = cards.insert(card, {title, "", figures.of_claim(*claim, lines)});
    if (is_transfer(*claim)) {
      card->sentence = on_transfer(claim->bounds.front());
    } else if (owner != nullptr) {
      card->facts.push_back({"Optimal", fmt::format("The time of {} also keeps within a constant "
                                                    "factor of the lower bound for the unit.",
                                                    claim->variant)});
    } else {
      add_facts(*card, *claim);
    }
  }
  return cards;
}

}  // namespace tandem::experiments::detail
