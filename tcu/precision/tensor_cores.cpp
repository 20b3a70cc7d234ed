// Every value here is a double, in which the products and the sums of a block are exact. An
// exponent e is held as 2^e, and that of zero as 0.
#include <tandem/tcu/kernels/vectors.hpp>
#include <tandem/tcu/precision/precision.hpp>

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <span>

namespace tandem::tcu {
namespace {

constexpr std::int64_t exponent_mask = 0x7FF0'0000'0000'0000;

double power_below(double x) {
  return std::bit_cast<double>(std::bit_cast<std::int64_t>(x) & exponent_mask);
}

/// In a vectorised loop, g++ 12 drops a plain conversion to float and back.
double as_float(double x) {
  const volatile auto rounded = static_cast<float>(x);
  return rounded;
}

[[noreturn]] void refuse_value(double value, const Precision& unit, const char* role,
                               const char* remedy) {
  std::array<char, 32> digits{};
  std::to_chars(digits.begin(), digits.end() - 1, value, std::chars_format::general, 10);
  throw DoesNotFit(std::string(digits.data()) + " " + role + " of " + unit.name + "; " + remedy);
}

/// To a multiple of the format's last place, which is `last_place` times the value's first, or
/// times `least`.
double rounded_input(double exact, InputRounding rounding, double least, double last_place) {
  if (rounding != InputRounding::nearest_even) exact = as_float(exact);
  const double step = last_place * std::clamp(power_below(exact), least, 0x1p200);
  if (rounding == InputRounding::toward_zero) return std::trunc(exact / step) * step;
  if (rounding == InputRounding::ties_away) return std::round(exact / step) * step;
  // Adding so large a number rounds the low bits away, to the nearest even.
  const double large = 0x1.8p52 * step;
  return (exact + large) - large;
}

/// An operand as the unit takes it, row by row.
struct RoundedOperand {
  template <class Entry>
  RoundedOperand(const Precision& unit, Shape shape, Index row_pitch, const Entry& entry)
      : pitch(row_pitch),
        values(static_cast<std::size_t>(shape.rows * pitch)),
        powers(values.size()) {
    const double least = std::ldexp(1, unit.format.least_exponent);
    const double least_power = unit.detour ? 0x1p-14 : least;
    const double last_place = std::ldexp(1, 1 - unit.format.bits);
    for (Index i = 0; i < shape.rows; ++i) {
      for (Index j = 0; j < shape.cols; ++j) {
        const double exact = entry(i, j);
        is_finite = is_finite && std::isfinite(exact);
        if (!std::isfinite(exact)) continue;
        const double value = rounded_input(exact, unit.rounding, least, last_place);
        if (std::abs(value) > unit.format.largest)
          refuse_value(exact, unit, "overflows the inputs",
                       "scale the input, or choose a wider --precision");
        largest = std::max(largest, std::abs(value));
        is_whole = is_whole && (value + 0x1.8p52) - 0x1.8p52 == value;
        const auto at = static_cast<std::size_t>(i * pitch + j);
        values[at] = value;
        powers[at] = value == 0 ? 0 : std::max(power_below(value), least_power);
      }
    }
  }

  Index pitch;
  std::vector<double> values;
  std::vector<double> powers;
  double largest = 0;
  bool is_whole = true;
  bool is_finite = true;
};

/// The least exponent of a block, into how many steps that is cut, and a sum's last place over its
/// first.
struct BlockRule {
  double floor;
  double steps;
  double last_place;
};

template <class T, std::size_t bytes>
struct LaneVector {
  using Type [[gnu::vector_size(bytes)]] = T;
};

/// So many entries of a row of C at once.
template <std::size_t bytes>
struct BlockLanes {
  using Reals = typename LaneVector<double, bytes>::Type;
  using Bits = typename LaneVector<std::int64_t, bytes>::Type;
  using Wholes = typename LaneVector<std::int32_t, bytes / 2>::Type;

  static void load(Reals& x, const double* from) { std::memcpy(&x, from, bytes); }
  static void truncate(Reals& x) {
    x = __builtin_convertvector(__builtin_convertvector(x, Wholes), Reals);
  }
  static void raise(Reals& x, const Reals& least) { x = x < least ? least : x; }

  /// c += the products of row i of A and the columns of B from j on, at these places of the inner
  /// side.
  static void add_block(const BlockRule& rule, const RoundedOperand& a, const RoundedOperand& b,
                        Index i, Index j, const std::vector<Index>& places, Reals& c) {
    const Reals zero{};
    const Reals before = c;
    const Bits is_finite = c * zero == zero;
    c = is_finite ? c : zero;
    auto largest = reinterpret_cast<Reals>(reinterpret_cast<Bits>(c) & exponent_mask);
    raise(largest, c != zero ? zero + 0x1p-126 : zero + rule.floor);
    Reals word;
    for (const Index k : places) {
      load(word, b.powers.data() + k * b.pitch + j);
      raise(largest, word * a.powers[static_cast<std::size_t>(i * a.pitch + k)]);
    }
    const Reals scale = rule.steps / largest;
    Reals sum = c * scale;
    truncate(sum);
    for (const Index k : places) {
      load(word, b.values.data() + k * b.pitch + j);
      word = word * a.values[static_cast<std::size_t>(i * a.pitch + k)] * scale;
      truncate(word);
      sum += word;
    }
    sum /= scale;
    auto unit_in_last_place = reinterpret_cast<Reals>(reinterpret_cast<Bits>(sum) & exponent_mask);
    raise(unit_in_last_place, zero + 0x1p-126);
    unit_in_last_place *= rule.last_place;
    sum /= unit_in_last_place;
    truncate(sum);
    sum *= unit_in_last_place;
    c = !is_finite ? before : sum >= 0x1p128 || sum <= -0x1p128 ? sum * HUGE_VAL : sum;
  }

  /// One block, or the two of a detour, which start from zero and are then rounded into c.
  static void add_blocks(const BlockRule& rule, const RoundedOperand& a, const RoundedOperand& b,
                         Index i, Index j, std::span<const std::vector<Index>> blocks, Reals& c) {
    if (blocks.size() == 1) return add_block(rule, a, b, i, j, blocks[0], c);
    Reals own{};
    for (const std::vector<Index>& places : blocks) add_block(rule, a, b, i, j, places, own);
    for (std::size_t lane = 0; lane < bytes / sizeof(double); ++lane)
      c[lane] = as_float(c[lane] + own[lane]);
  }
};

std::vector<std::vector<Index>> blocks_of(const Precision& unit, Index inner) {
  const Index width = unit.detour ? 2 * unit.block : unit.block;
  std::vector<std::vector<Index>> blocks(
      static_cast<std::size_t>(ceil_div(inner, width) * (unit.detour ? 2 : 1)));
  for (Index k = 0; k < inner; ++k)
    blocks[static_cast<std::size_t>(unit.detour ? k / width * 2 + k % 4 / 2 : k / width)].push_back(
        k);
  return blocks;
}

/// C += A·B, where C has B's pitch.
void chain_blocks(const Precision& unit, const RoundedOperand& a, const RoundedOperand& b,
                  Index rows, std::vector<double>& c) {
  const std::vector<std::vector<Index>> blocks = blocks_of(unit, a.pitch);
  const BlockRule rule{std::ldexp(1, std::max(unit.floor, -400)), std::ldexp(1, unit.fraction_bits),
                       std::ldexp(1, 1 - unit.sum_bits())};
  const std::size_t step = unit.detour ? 2 : 1;
  detail::with_widest_vectors([&](auto bytes) {
    using Lanes = BlockLanes<bytes>;
    for (Index i = 0; i < rows; ++i) {
      for (Index j = 0; j < b.pitch; j += bytes / sizeof(double)) {
        double* const entries = c.data() + i * b.pitch + j;
        typename Lanes::Reals sum;
        Lanes::load(sum, entries);
        for (std::size_t k = 0; k < blocks.size(); k += step)
          Lanes::add_blocks(rule, a, b, i, j, std::span(blocks).subspan(k, step), sum);
        std::memcpy(entries, &sum, bytes);
      }
    }
  });
}

template <Word T>
void set_part(T& word, T kept, double sum, [[maybe_unused]] bool imaginary) {
  if constexpr (std::same_as<T, Complex>) {
    imaginary ? word.imag(kept.imag() + sum) : word.real(kept.real() + sum);
  } else if constexpr (std::integral<T>) {
    word = static_cast<T>(static_cast<std::uint64_t>(kept) +
                          static_cast<std::uint64_t>(std::llround(sum)));
  } else {
    word = kept + static_cast<T>(sum);
  }
}

/// The sum of those products of an entry that have a factor which is not finite.
double terms_beyond_range(const auto& of_a, const auto& of_b, Index i, Index j, Index inner) {
  double sum = 0;
  for (Index k = 0; k < inner; ++k)
    sum += std::isfinite(of_a(i, k)) && std::isfinite(of_b(k, j)) ? 0 : of_a(i, k) * of_b(k, j);
  return sum;
}

void refuse_overflow(const Precision& unit, double sum, bool started_infinite) {
  if (std::isfinite(sum) || started_infinite || !unit.refuses_overflow) return;
  throw DoesNotFit("a sum of products overflows the fp32 sums of " + unit.name +
                   ", which end at 3.4e38; scale the input, or drop --precision");
}

template <Word T>
double part_of(T word, bool imaginary) {
  return static_cast<double>(imaginary ? std::imag(word) : std::real(word));
}

/// The real or the imaginary part of the product. In that of complex words, each of A's real parts
/// is followed by its imaginary one.
template <Word T>
void multiply_part(const Precision& unit, const HeldProduct& product, bool imaginary) {
  constexpr Index parts = std::same_as<T, Complex> ? 2 : 1;
  const auto part = part_of<T>;
  const auto of_a = [&](Index i, Index k) {
    return part(product.a.at<T>(i, k / parts), k % parts == 1);
  };
  const auto of_b = [&](Index k, Index j) {
    return part(product.b.at<T>(k / parts, j), (k % parts == 1) != imaginary) *
           (k % parts == 1 && !imaginary ? -1 : 1);
  };
  const Index inner = parts * product.inner;
  RoundedOperand a(unit, {product.rows, inner}, inner, of_a);
  RoundedOperand b(unit, {inner, product.cols}, round_up(product.cols, 8), of_b);

  std::vector<double> c(static_cast<std::size_t>(product.rows * b.pitch));
  const Held sums{c.data(), {b.pitch, 1}};
  const bool takes_c = product.accumulate && unit.accumulates;
  for (Index i = 0; takes_c && i < product.rows; ++i) {
    for (Index j = 0; j < product.cols; ++j)
      sums.at<double>(i, j) = as_float(part(product.c.at<T>(i, j), imaginary));
  }
  if (!takes_c && a.is_whole && b.is_whole &&
      a.largest * b.largest * static_cast<double>(inner) <= std::ldexp(1, unit.sum_bits())) {
    multiply_held({WordType::float64,
                   product.rows,
                   inner,
                   b.pitch,
                   {a.values.data(), {inner, 1}},
                   {b.values.data(), {b.pitch, 1}},
                   sums,
                   false});
  } else {
    chain_blocks(unit, a, b, product.rows, c);
  }

  const bool is_finite = a.is_finite && b.is_finite;
  const bool cpu_adds = product.accumulate && !takes_c;
  for (Index i = 0; i < product.rows; ++i) {
    for (Index j = 0; j < product.cols; ++j) {
      double sum = sums.at<double>(i, j);
      T& word = product.c.at<T>(i, j);
      refuse_overflow(unit, sum, takes_c && !std::isfinite(part(word, imaginary)));
      if (!is_finite) sum += terms_beyond_range(of_a, of_b, i, j, inner);
      const T kept = cpu_adds ? word : T{};
      set_part(word, kept, sum, imaginary);
    }
  }
}

/// Throws unless the parts of every word are whole numbers from −limit to limit − 1.
template <Word T>
void require_whole(const Precision& unit, const Held& held, Shape shape, double limit,
                   const char* role) {
  for (Index i = 0; i < shape.rows; ++i) {
    for (Index j = 0; j < shape.cols; ++j) {
      const T word = held.at<T>(i, j);
      for (const auto value :
           {static_cast<double>(std::real(word)), static_cast<double>(std::imag(word))}) {
        if (!(value >= -limit && value < limit) ||
            (!std::integral<T> && value != static_cast<double>(static_cast<Integer>(value))))
          refuse_value(value, unit, role, "give smaller whole numbers, or add --via ozaki");
      }
    }
  }
}

}  // namespace

void NarrowArithmetic::multiply(const HeldProduct& product) const {
  with_word_type(product.type, [&]<Word T>(T) {
    if (!precision_.is_integer()) {
      multiply_part<T>(precision_, product, false);
      if (std::same_as<T, Complex>) multiply_part<T>(precision_, product, true);
      return;
    }
    require_whole<T>(precision_, product.a, {product.rows, product.inner}, 128,
                     "does not fit the inputs");
    require_whole<T>(precision_, product.b, {product.inner, product.cols}, 128,
                     "does not fit the inputs");
    multiply_held(product);
    // Shorter sums of products cannot overflow.
    if (product.accumulate ? precision_.accumulates : product.inner >= 1 << 16)
      require_whole<T>(precision_, product.c, {product.rows, product.cols}, 0x1p31,
                       "does not fit the 32-bit sums");
  });
}

}  // namespace tandem::tcu
