// The one tolerance for an answer whose entries are sums. docs/theory/verification.md explains it.
#pragma once

#include <tandem/experiments/catalogue/problem.hpp>
#include <tandem/experiments/problems/rounding.hpp>

namespace tandem::experiments {

/// What a verifier knows of one entry.
struct ExpectedSum {
  /// The magnitude of its value, and the sum of those of its terms.
  double size = 0;
  double magnitudes = 0;
  double terms = 1;
  /// The worst case of rounding.
  double worst = 0;
  /// If it has none, `magnitudes` is that of the entries around it.
  bool has_terms = true;
};

/// Takes an answer entry by entry.
template <tcu::Word T>
class SumCheck {
 public:
  /// A `fast` scheme mixes the entries, and so rounds more.
  explicit SumCheck(bool fast = false, bool reference_is_exact = true)
      : fast_(fast), is_exact_(reference_is_exact) {}

  /// What is wrong with an entry that is off by `error`, as the end of a sentence; or null.
  [[nodiscard]] const char* add(double error, const ExpectedSum& sum) {
    // The worst case can pass the entry itself. Rounding errors pile up like that only where the
    // terms have one sign, and otherwise go with the size that a sum of random signs has.
    const double piled_up = sum.magnitudes > 0 ? sum.size / sum.magnitudes * sum.size : 0;
    const double scale = piled_up + sum.magnitudes / std::sqrt(sum.terms) / (fast_ ? 1 : 4);
    const double allowed = std::min(
        sum.worst, Rounding<T>::useful() * scale + 8 * (sum.terms + 2) * Rounding<T>::underflow);
    ++entries_;
    stands_out_ = stands_out_ || sum.size > allowed;
    has_terms_ = has_terms_ || sum.magnitudes > 0;
    is_exact_ = is_exact_ && error == 0;
    // With a float's ε, some entries of a large random product would cancel by chance.
    if (sum.size < 0x1p-52 * sum.magnitudes && sum.terms > 1 && sum.has_terms) ++cancelled_;
    if (error <= allowed) return nullptr;
    if (!(error <= sum.worst)) return "is wrong";
    if (!fast_) return "is wrong, or has lost its digits in so long a sum";
    ++(error > scale / 10 ? lost_ : blurred_);
    return nullptr;
  }

  /// Some of the values to come were themselves rounded.
  void expect_rounded_values() { is_exact_ = false; }

  /// Of an answer in which no entry is wrong.
  [[nodiscard]] Assessment overall() const {
    const auto some = [&](tcu::Count count) {
      return std::to_string(count) + " of " + std::to_string(entries_) + " entries";
    };
    if (lost_ + blurred_ > 0) {
      const std::string cause =
          ", which it rounds with far larger ones on this scaling; use a classical method, or "
          "bring the entries to one scale";
      if (lost_ == 0)
        return {.warning = "the scheme leaves few digits in " + some(blurred_) + cause};
      const std::string loss = "the scheme has lost its digits in " + some(lost_) + cause;
      // So few are small by chance.
      return 1000 * lost_ < entries_ ? Assessment{.doubt = loss} : Assessment{loss};
    }
    if (!has_terms_ || std::integral<T> || (stands_out_ && cancelled_ == 0)) return {};
    const std::string cause = "the input is ill conditioned: the terms of " +
                              (stands_out_ ? some(cancelled_) : "every entry") +
                              " cancel to within their rounding";
    if (is_exact_ || stands_out_) return {.warning = cause};
    return {.doubt = cause + ", so that zeros would pass too"};
  }

 private:
  bool fast_;
  bool is_exact_;
  bool stands_out_ = false;
  bool has_terms_ = false;
  tcu::Count entries_ = 0;
  tcu::Count cancelled_ = 0;
  /// Entries that a fast scheme has left with no digit, and with under a third of them.
  tcu::Count lost_ = 0;
  tcu::Count blurred_ = 0;
};

}  // namespace tandem::experiments
