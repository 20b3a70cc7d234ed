// Lower bounds on reads plus writes.
//
// They are computed from sizes, never from a run's costs. They assume that a word holds one
// operand or one partial sum, that internal memory starts empty, and that the output ends up in
// external memory.
#pragma once

#include <tandem/em/machine.hpp>
#include <tandem/reductions/bounds/classes.hpp>

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace tandem::reductions {

/// What a bound on contractions finds for one of them: beside the first read of an input and the
/// write of an output, it takes `ios` = constant·terms/M^power − words transfers, or more.
struct BoundExponents {
  std::string contraction;
  /// One for each input and then the output. docs/theory/contraction-bounds.md says how to check
  /// them.
  std::vector<long double> exponents{};
  std::vector<long double> weights{};
  long double constant = 0;
  long double power = 0;
  long double terms = 0;
  long double words = 0;
  long double ios = 0;
};

/// A bound whose formula is found anew for each instance.
struct BoundDerivation {
  /// At B = 1, not yet rounded.
  long double ios = 0;
  /// With the values put in.
  std::string formula;
  std::vector<BoundExponents> exponents{};
};

struct Bound {
  AlgorithmClass covers;
  std::string source;
  /// Where to read it.
  std::string reference;
  /// In the class's sizes and M.
  std::string formula;
  /// If not, the formula gives the growth alone, and a run below it violates nothing.
  bool constant_known = true;
  /// The formula's value at B = 1, rounded up, and 0 where it is negative.
  std::function<tcu::Count(tcu::Count size, tcu::Count memory)> ios{};
  /// In place of `ios`, for a formula in several sizes: its value at B = 1, not yet rounded.
  std::function<long double(const Membership& sizes, long double memory)> value{};
  /// When it holds, in words and as a test. A run that fails the test is not held to it.
  std::string condition{};
  std::function<bool(const Membership& sizes, long double memory)> applies{};
  /// If it is set, it gives a run's value and formula. Nothing means that it adds nothing there.
  std::function<std::optional<BoundDerivation>(const Membership& sizes, long double memory)>
      derive{};
  Proof proof = Proof::paper;
};

/// A bound on one instance and one I/O machine.
struct LowerBound {
  tcu::Count ios = 0;
  /// With the values put in, so that it can be redone by hand.
  std::string formula;
  std::string source;
  std::string covers;
  bool constant_known = true;
  std::string reference{};
  std::vector<BoundExponents> exponents{};
  Proof proof = Proof::paper;
};

[[nodiscard]] std::vector<Bound> published_bounds();
/// Those whose constants Tandem proves, in Coq or in its manual.
[[nodiscard]] std::vector<Bound> derived_bounds();
/// Both kinds.
[[nodiscard]] std::vector<Bound> known_bounds();

/// Those of `bounds` that cover one of a run's classes. A transfer moves at most B words, so each
/// is divided by B. Those with a known constant come first, and then the larger ones.
[[nodiscard]] std::vector<LowerBound> lower_bounds(std::span<const Bound> bounds,
                                                   std::span<const Membership> memberships,
                                                   const em::Parameters& parameters);

namespace detail {

/// The least count that `value` can stand for, given that its last digits may be wrong.
[[nodiscard]] tcu::Count at_least(long double value);

/// A whole number with all its digits, and any other with at most `digits`.
[[nodiscard]] std::string text_of(long double value, int digits = 12);

/// "W = 8, N = 2": those sizes that `formula` names.
[[nodiscard]] std::vector<std::string> sizes_in(const std::string& formula,
                                                const Membership& sizes);
/// "formula, where W = 8 and M = 48"
[[nodiscard]] std::string with_values(const std::string& formula,
                                      const std::vector<std::string>& values);

}  // namespace detail
}  // namespace tandem::reductions
