#include <tandem/reductions/bounds/contraction_bound.hpp>
#include <tandem/reductions/bounds/exponent_search.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tandem::reductions {
namespace {

using Reals = std::vector<long double>;

long double sum_of(const Reals& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), 0.0L);
}

/// The least denominator up to 12 with which x is a fraction, give or take `slack`; or else 0.
int denominator_of(long double x, long double slack) {
  for (int denominator = 1; denominator <= 12; ++denominator) {
    if (std::abs(x * denominator - std::round(x * denominator)) <= slack * denominator)
      return denominator;
  }
  return 0;
}

std::string fraction_text(long double x) {
  const int denominator = denominator_of(x, 1e-15L);
  if (denominator == 0) return detail::text_of(x, 7);
  return detail::text_of(std::round(x * denominator)) +
         (denominator > 1 ? "/" + std::to_string(denominator) : "");
}

std::string list_text(const Reals& numbers) {
  std::string text;
  for (const long double x : numbers) text += (text.empty() ? "(" : ", ") + fraction_text(x);
  return text + ")";
}

/// To numbers that print exactly: fractions where one is within `slack`, and else short decimals.
detail::SearchResult rounded(detail::SearchResult found, long double slack) {
  for (long double& s : found.exponents) {
    const int denominator = denominator_of(s, slack);
    s = denominator > 0 ? std::round(s * denominator) / denominator : std::ceil(s * 1e6L) / 1e6L;
  }
  for (long double& w : found.weights) {
    const long double scale = std::pow(10.0L, 3 - std::floor(std::log10(w)));
    w = w > 1 - slack ? 1 : std::round(w * scale) / scale;
  }
  return found;
}

/// f(X): the most terms that operands and sums of this total weight allow.
long double most_terms(const ContractionTerms& terms, const Reals& exponents, const Reals& weights,
                       long double total) {
  Reals pooled(weights.size());
  for (std::size_t p = 0; p < exponents.size(); ++p) pooled[terms.places[p].array] += exponents[p];
  long double most = std::pow(terms.mirrored_sums, exponents.back()) / terms.mirrored_terms;
  for (std::size_t a = 0; a < pooled.size(); ++a)
    most *= std::pow(pooled[a] * total / (sum_of(exponents) * weights[a]), pooled[a]);
  for (const auto& [index, side] : terms.sides) {
    long double uncovered = 1;
    for (std::size_t p = 0; p < exponents.size(); ++p)
      uncovered -= terms.places[p].indices.find(index) == std::string::npos ? 0 : exponents[p];
    most *= std::pow(side, std::max(uncovered, 0.0L));
  }
  return most;
}

std::string text_of(const BoundExponents& found) {
  const std::string power = fraction_text(found.power);
  const bool is_weighted = std::ranges::count(found.weights, 1) < std::ssize(found.weights);
  return detail::text_of(found.constant, 7) + "·W/" +
         (power == "1/2" ? "√M"
          : power == "1" ? "M"
                         : "M^(" + power + ")") +
         " − P for " + found.contraction + ", with W = " + detail::text_of(found.terms) +
         " and P = " + detail::text_of(found.words) + ", by the exponents " +
         list_text(found.exponents) +
         (is_weighted ? " and the weights " + list_text(found.weights) : "");
}

}  // namespace

BoundExponents proved_by(const ContractionTerms& terms, long double memory, const Reals& exponents,
                         const Reals& weights) {
  if (exponents.size() != terms.places.size() || weights.size() != terms.words.size() ||
      !std::ranges::all_of(exponents, [](long double s) { return s >= 0; }) ||
      !std::ranges::all_of(weights, [](long double w) { return w > 0 && w <= 1; })) {
    throw std::invalid_argument(
        "a contraction needs an exponent of at least 0 for each place, and a weight in (0, 1] for "
        "each array");
  }
  BoundExponents found{terms.text, exponents};
  for (const ContractionTerms::Place& place : terms.places)
    found.weights.push_back(weights[place.array]);
  found.power = sum_of(exponents) - 1;
  found.terms = terms.count;
  found.words = std::inner_product(weights.begin(), weights.end(), terms.words.begin(), 0.0L);
  if (found.power < 1e-9L) return found;

  long double total = memory + memory / found.power;
  // Only with whole weights and a whole X can a segment end at X exactly.
  const bool is_exact = std::ranges::count(weights, 1) == std::ssize(weights) &&
                        std::abs(total - std::round(total)) < 1e-6L && total > memory + 0.5L;
  if (is_exact) total = std::round(total);
  long double most = most_terms(terms, exponents, weights, total);
  if (terms.places.size() > 3) most = std::max(most, total);  // A partial product is a term.
  const long double rate = (total - memory) / (most + (is_exact ? 0 : 1));
  found.constant = rate * std::pow(memory, found.power);
  found.ios = std::max(0.0L, rate * terms.count - found.words);
  return found;
}

BoundExponents best_exponents(const ContractionTerms& terms, long double memory) {
  BoundExponents best{terms.text};
  // If the other arrays fit, the largest can stream past them, and no word moves twice.
  if (terms.places.size() < 3 || terms.count < 1 ||
      (terms.places.size() == terms.words.size() &&
       sum_of(terms.words) - std::ranges::max(terms.words) <= memory))
    return best;
  auto results = detail::search_exponents(terms, static_cast<double>(memory));
  // The search leaves out the + 1, which matters at a tiny M. Halves never need it.
  results.push_back({Reals(terms.places.size(), 0.5L), Reals(terms.words.size(), 1)});
  for (const long double slack : {1e-3L, 1e-7L}) {  // Fractions come first, and so win a near tie.
    for (const detail::SearchResult& result : results) {
      if (!std::isfinite(sum_of(result.exponents) + sum_of(result.weights))) continue;
      const auto [exponents, weights] = rounded(result, slack);
      const BoundExponents found = proved_by(terms, memory, exponents, weights);
      if (found.ios > best.ios * (1 + 1e-6L)) best = found;
    }
  }
  return best;
}

namespace {

/// A search takes milliseconds. Among very many contractions, those whose sides are within a factor
/// of 2 share one, and each gets what its exponents prove for its own sides.
class SharedSearches {
 public:
  static constexpr std::size_t least_contractions = 256;

  [[nodiscard]] BoundExponents exponents_for(const ContractionTerms& terms, long double memory) {
    std::string kind = terms.text;
    for (const auto& [index, side] : terms.sides) kind += ' ' + std::to_string(std::ilogb(side));
    const auto known = found_.find(kind);
    if (known == found_.end()) return found_[kind] = best_exponents(terms, memory);
    if (known->second.exponents.empty()) return {terms.text};
    Reals weights(terms.words.size(), 1);
    for (std::size_t p = 0; p < terms.places.size(); ++p)
      weights[terms.places[p].array] = known->second.weights[p];
    return proved_by(terms, memory, known->second.exponents, weights);
  }

 private:
  std::map<std::string, BoundExponents> found_;
};

}  // namespace

BoundDerivation contraction_bound(const Membership& sizes, long double memory) {
  BoundDerivation found{sizes("S", 0), ""};
  const bool shares = sizes.contractions.size() >= SharedSearches::least_contractions;
  for (SharedSearches searches; const ContractionTerms& terms : sizes.contractions) {
    const BoundExponents part =
        shares ? searches.exponents_for(terms, memory) : best_exponents(terms, memory);
    if (part.ios <= 0) continue;
    found.ios += part.ios;
    found.exponents.push_back(part);
  }
  const std::string input_and_output = "S = " + detail::text_of(sizes("S", 0));
  const std::size_t parts = found.exponents.size();
  if (parts == 0) {
    found.formula = input_and_output + " words of input and output, to which no exponents add";
    return found;
  }
  constexpr std::size_t most_spelled_out = 4;
  found.formula = std::string(parts == 1 ? "S + R" : "S + ΣR") + ", where " + input_and_output +
                  " and M = " + detail::text_of(memory);
  if (parts > most_spelled_out) {
    found.formula += "; R = c·W/M^e − P for each of " + std::to_string(parts) +
                     " contractions, whose exponents --format json prints";
    return found;
  }
  for (const BoundExponents& part : found.exponents) found.formula += "; R = " + text_of(part);
  return found;
}

}  // namespace tandem::reductions
