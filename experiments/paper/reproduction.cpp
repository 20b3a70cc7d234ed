#include <tandem/experiments/paper/reproduction.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

struct Subject {
  std::string_view source;
  std::string_view variant;
};

constexpr Subject unbatched_dft{"Theorem 7", "dft unbatched"};

const std::vector<Subject> claims_of_the_paper{{"Theorem 1", "strassen"},
                                               {"Theorem 2", "matmul"},
                                               {"Theorem 2, optimal", "matmul"},
                                               {"Corollary 1", "matmul"},
                                               {"Theorem 3", "sparse scheme=strassen"},
                                               {"Theorem 4", "gauss"},
                                               {"Theorem 5", "closure"},
                                               {"Theorem 6", "apsd graph=path scheme=strassen"},
                                               {"Theorem 7", "dft"},
                                               {"Lemma 1", "stencil"},
                                               {"Lemma 2", "stencil"},
                                               {"Theorem 8", "stencil"},
                                               {"Theorem 9", "intmul"},
                                               {"Theorem 10", "karatsuba"},
                                               {"Theorem 11", "polyeval"},
                                               {"Theorem 12", "all"}};

/// Their stated bounds are known to be missed by a power, so a rule that passes one has no teeth.
const std::vector<Subject> controls{unbatched_dft, {"Theorem 10", "karatsuba"}};

/// The most that I/Os over the lower bound may be, in headline.toml and in natives.toml.
struct NativeTarget {
  std::string_view algorithm;
  std::string_view size;
  double ratio;
};
const std::vector<NativeTarget> native_targets{
    {"matmul-em", "512", 1.15}, {"gauss-em", "512", 1.45},     {"closure-em", "512", 1.55},
    {"dft-em", "262144", 1.4},  {"intmul-em", "524288", 1.55}, {"polyeval-em", "8192", 1.3},
    {"apsd-em", "512", 2},      {"sparse-em", "512", 2},       {"stencil-em", "512", 3}};
constexpr double ratio_at_any_memory = 2.2;

bool is_about(const Claim& claim, const Subject& subject) {
  return claim.source == subject.source && claim.variant == subject.variant;
}

}  // namespace

std::vector<SweepFile> paper_sweeps() {
  return {
#include "paper_sweeps.inc"
  };
}

std::vector<std::string> shortcomings(const std::vector<Claim>& claims) {
  std::vector<std::string> sentences;
  const auto verdict_on = [&](const Subject& subject) -> std::optional<Verdict> {
    for (const Claim& claim : claims) {
      if (is_about(claim, subject)) return claim.verdict();
    }
    sentences.push_back(fmt::format("{} has no verdict for {}", subject.source, subject.variant));
    return std::nullopt;
  };
  for (const Subject& subject : claims_of_the_paper) verdict_on(subject);
  for (const Claim& claim : claims) {
    const Verdict verdict = claim.verdict();
    if (verdict == Verdict::inconclusive) {
      sentences.push_back(fmt::format("{} is inconclusive for {}", claim.source, claim.variant));
    } else if (verdict != Verdict::does_not_hold) {
      if (const auto control = claim.control(); !control || control->evidence != Evidence::fails) {
        sentences.push_back(fmt::format("the sweep of {} for {} does not reject its control",
                                        claim.source, claim.variant));
      }
    } else if (!is_about(claim, unbatched_dft)) {
      sentences.push_back(fmt::format("{} does not hold for {}", claim.source, claim.variant));
    }
  }
  for (const Subject& control : controls) {
    if (verdict_on(control) == Verdict::holds)
      sentences.push_back(fmt::format("the rule passes {} for {}, which it must fail",
                                      control.source, control.variant));
  }
  return sentences;
}

std::vector<std::string> loose_natives(const Runs& rows) {
  std::vector<std::string> sentences;
  for (const NativeTarget& target : native_targets) {
    bool found = false;
    for (const StoredRecord* row : rows) {
      if (row->text("algorithm") != target.algorithm || !row->has("em") ||
          policy_of(*row) != Policy::theorem || !row->parameters.contains("size"))
        continue;
      const bool headline = row->parameters.at("size") == target.size && row->count("m") == 256 &&
                            tests_transfer(*row);
      found = found || headline;
      const double most = headline ? target.ratio : std::max(target.ratio, ratio_at_any_memory);
      const double ratio =
          static_cast<double>(row->count("em/ios")) / static_cast<double>(lower_bound_of(*row));
      if (ratio > most) {
        sentences.push_back(fmt::format("{} takes {:.2f} times its lower bound, and may take {}",
                                        row->name(), ratio, most));
      }
    }
    if (!found)
      sentences.push_back(fmt::format("{} has no run at size {}", target.algorithm, target.size));
  }
  return sentences;
}

}  // namespace tandem::experiments::detail
