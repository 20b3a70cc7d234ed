// The narrow words of real tensor units. docs/theory/real-units.md has the rule, and its source.
#pragma once

#include <tandem/tcu/kernels/kernels.hpp>

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace tandem::tcu {

/// A value does not fit the unit's words.
class DoesNotFit : public std::range_error {
 public:
  using std::range_error::range_error;
};

struct NarrowFormat {
  std::string_view name;
  /// Of the significand, with its leading one.
  int bits;
  /// The exponent below which values are subnormal.
  int least_exponent;
  double largest;
};

/// How an input gets into the unit's format. That is the choice of the software that feeds the
/// unit.
enum class InputRounding {
  nearest_even,
  /// To fp32, and then the low bits are dropped, as the unit does with an fp32 word given as tf32.
  toward_zero,
  /// To fp32, and then to the nearest with ties away from zero, as `cvt.rna` does.
  ties_away
};

/// One unit with one format of inputs. It sums into 32 bits.
struct Precision {
  /// "a100-fp16", or "int8".
  std::string name;
  NarrowFormat format;
  /// So many products are summed at once, each cut to so many bits below the largest exponent,
  /// which is at least the floor. For int8 the block is 0.
  int block = 0;
  int fraction_bits = 30;
  int floor = -1000;
  /// The inputs widen to fp16, and take two interleaved blocks that start from zero.
  bool detour = false;
  /// The unit takes C in, where without this the CPU adds to it in full words.
  bool accumulates = false;
  InputRounding rounding = InputRounding::nearest_even;
  /// A sum beyond fp32 throws DoesNotFit, where without this it is infinite.
  bool refuses_overflow = false;

  [[nodiscard]] bool is_integer() const { return block == 0; }
  /// Of the significand of a sum, with its leading one.
  [[nodiscard]] int sum_bits() const { return is_integer() ? 31 : std::min(fraction_bits, 23) + 1; }
  /// Sums of so many products are exact for whole numbers up to 2 to this power. It may be 0.
  [[nodiscard]] int exact_bits(Index terms) const;
};

[[nodiscard]] const std::vector<Precision>& precisions();
/// In any letter case. A2, L40S and H200 stand for the units that they share.
[[nodiscard]] std::optional<Precision> precision_named(std::string_view name);

/// Rounds the inputs, and sums their products bit for bit as the model of that unit does. It throws
/// DoesNotFit for an input that overflows. A complex product is two chains of real ones.
class NarrowArithmetic final : public Arithmetic {
 public:
  explicit NarrowArithmetic(Precision precision) : precision_(std::move(precision)) {}
  void multiply(const HeldProduct& product) const override;

 private:
  Precision precision_;
};

/// Computes in full words, and then moves each entry that is no integer by the most that the unit
/// could get it wrong: always upwards, or up and down at random. A run on it shows how far an
/// algorithm carries that.
class WorstRounding final : public Arithmetic {
 public:
  WorstRounding(Precision precision, bool at_random, std::uint64_t seed = 1)
      : precision_(std::move(precision)), at_random_(at_random), state_(seed) {}
  void multiply(const HeldProduct& product) const override;

 private:
  Precision precision_;
  bool at_random_;
  mutable std::uint64_t state_;
};

}  // namespace tandem::tcu
