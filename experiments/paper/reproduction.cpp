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
                                               {"Theorem 6", "apsd scheme=strassen"},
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
    if (claim.verdict() == Verdict::does_not_hold && !is_about(claim, unbatched_dft))
      sentences.push_back(fmt::format("{} does not hold for {}", claim.source, claim.variant));
  }
  for (const Subject& control : controls) {
    if (verdict_on(control) == Verdict::holds)
      sentences.push_back(fmt::format("the rule passes {} for {}, which it must fail",
                                      control.source, control.variant));
  }
  return sentences;
}

}  // namespace tandem::experiments::detail
