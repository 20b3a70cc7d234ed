#include <tandem/experiments/report/claim_cards.hpp>
#include <tandem/experiments/report/findings.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <array>
#include <cctype>

namespace tandem::experiments::detail {
namespace {

/// "Theorem 8 (stencil) and Lemma 2 (stencil)"
std::string with_variants(const std::vector<const Claim*>& claims) {
  std::vector<std::string> names(claims.size());
  std::ranges::transform(claims, names.begin(), [](const Claim* x) {
    return fmt::format("{} ({})", x->source, x->variant);
  });
  return with_and(names);
}

std::string on_failing_bounds(const std::vector<Claim>& claims) {
  const auto corrected = claims_that_are(ClaimState::corrected, claims);
  if (corrected.empty()) return "";
  return fmt::format(
      "Of the bounds on time, {0} fail{1} as stated and hold{1} only as corrected: {2}.",
      corrected.size(), corrected.size() == 1 ? "s" : "", with_variants(corrected));
}

std::string on_holding_bounds(const std::vector<const Claim*>& held, bool are_others) {
  const bool is_limited =
      std::ranges::any_of(held, [](const Claim* x) { return !limit_of(*x).empty(); });
  if (held.size() > 3) {
    return fmt::format("{} {} bounds on time hold as stated{}",
                       are_others ? "another" : "in these runs,", held.size(),
                       is_limited ? ", along the options that were varied" : "");
  }
  std::vector<std::string> clauses(held.size());
  std::ranges::transform(held, clauses.begin(), [](const Claim* x) {
    return fmt::format("the bound of {} holds as stated{}", x->source, limit_of(*x));
  });
  return joined(clauses, "; ");
}

std::string on_other_bounds(const std::vector<Claim>& claims) {
  if (std::ranges::all_of(claims, is_transfer)) {
    return "No bound on time is judged: that takes runs on the TCU to which a claimed bound "
           "applies, at five values of one option that span a factor of 16.";
  }
  std::vector<std::string> clauses;
  if (const auto held = claims_that_are(ClaimState::holds, claims); !held.empty())
    clauses.push_back(
        on_holding_bounds(held, !claims_that_are(ClaimState::corrected, claims).empty()));
  for (const Claim* claim : claims_that_are(ClaimState::missed, claims))
    clauses.push_back(
        fmt::format("the variant {} misses the bound of {}", claim->variant, claim->source));
  if (const auto known = claims_that_are(ClaimState::known_to_fail, claims); !known.empty())
    clauses.push_back("the stated bound is known to fail for " + with_variants(known) +
                      ", though these runs do not show it");
  if (const auto open = claims_that_are(ClaimState::inconclusive, claims); !open.empty())
    clauses.push_back("more runs are needed for a verdict on " + with_variants(open));
  if (clauses.empty()) return "";
  clauses.front()[0] = static_cast<char>(std::toupper(clauses.front()[0]));
  return joined(clauses, "; ") + ".";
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
    clauses.push_back(range_text(ranges.at(k).least, ranges.at(k).most, 2) + " times" +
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

}  // namespace

std::vector<std::string> main_findings(const std::vector<Claim>& claims, const Runs& headline,
                                       const std::vector<StoredRecord>& rows) {
  const auto transfer = std::ranges::find_if(claims, is_transfer);
  std::vector sentences{on_failing_bounds(claims), on_other_bounds(claims),
                        transfer == claims.end()
                            ? "No run tests the transfer theorem, which takes the weak TCU and the "
                              "I/O machine with M = 3m and B = 1."
                            : sentence_on_transfer(*transfer),
                        on_tightness(headline)};
  // That a point has failed is the first thing to know.
  sentences.insert(
      std::ranges::all_of(rows, &StoredRecord::passed) ? sentences.end() : sentences.begin(),
      on_verification(rows));
  std::erase(sentences, "");
  return sentences;
}

}  // namespace tandem::experiments::detail
