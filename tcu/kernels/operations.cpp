#include <tandem/tcu/kernels/operations.hpp>
#include <tandem/tcu/kernels/vectors.hpp>

#include <cmath>
#include <functional>

namespace tandem::tcu::detail {
namespace {

template <class Function, Word Result, Word... Ts, std::size_t... k>
Kernel kernel_of(std::index_sequence<k...> /*inputs*/) {
  const auto one = [](const void* x, const void* y, const void* z, void* output, Index j) {
    static_cast<Result*>(output)[j] =
        Function()(static_cast<const Ts*>(std::array{x, y, z}[k])[j]...);
  };
  const auto all = [](const void* x, const void* y, const void* z, void* output, Index words) {
    const auto loop = [=](auto /*vector bytes*/) {
      for (Index j = 0; j < words; ++j) decltype(one)()(x, y, z, output, j);
    };
    if constexpr ((std::is_arithmetic_v<Ts> && ...)) {
      if (with_wide_vectors<32>(loop)) return;
    }
    loop(0);
  };
  return {all, one, {word_type_of<Ts>...}, word_type_of<Result>};
}

template <class Function, Word... Ts>
Kernel kernel_of() {
  if constexpr (std::is_invocable_v<Function, Ts...>) {
    using Given = std::invoke_result_t<Function, Ts...>;
    return kernel_of<Function, std::conditional_t<std::integral<Given>, Integer, Given>, Ts...>(
        std::index_sequence_for<Ts...>());
  } else {
    return {};
  }
}

/// The usual arithmetic conversion of C++.
WordType wider(WordType x, WordType y) {
  return x == WordType::int64 ? y : y == WordType::int64 ? x : std::max(x, y);
}

template <class Function>
Operation unary(std::string_view name, Function /*function*/) {
  return {name, 1, [](const std::vector<WordType>& words) {
            return with_word_type(words[0], []<Word T>(T) { return kernel_of<Function, T>(); });
          }};
}

/// A real number does not become complex to meet one, since 0·∞ in its other part would be NaN.
template <class Function>
Operation binary(std::string_view name, Function /*function*/) {
  return {name, 2, [](const std::vector<WordType>& words) {
            const WordType word = wider(words[0], words[1]);
            if (word == WordType::complex128 && words[0] != word)
              return kernel_of<Function, double, Complex>();
            if (word == WordType::complex128 && words[1] != word)
              return kernel_of<Function, Complex, double>();
            return with_word_type(word, []<Word T>(T) { return kernel_of<Function, T, T>(); });
          }};
}

Kernel choice(const std::vector<WordType>& words) {
  const auto choose = [](Integer test, auto yes, auto no) { return test != 0 ? yes : no; };
  return with_word_type(wider(words[1], words[2]), []<Word T>(T) {
    return kernel_of<std::decay_t<decltype(choose)>, Integer, T, T>();
  });
}

/// Modulo 2^64 for integers.
template <class Function>
constexpr auto wrapping = [](auto... x) {
  if constexpr ((std::integral<decltype(x)> && ...)) {
    return static_cast<Integer>(Function()(static_cast<std::uint64_t>(x)...));
  } else {
    return Function()(x...);
  }
};
constexpr auto negative = wrapping<std::negate<>>;

constexpr auto quotient = [](auto x, auto y) {
  if constexpr (std::integral<decltype(x)>) {
    if (y == 0 || y == -1) return y == 0 ? 0 : negative(x);
  }
  return x / y;
};

constexpr auto absolute = [](auto x) {
  if constexpr (std::integral<decltype(x)>) {
    return x < 0 ? negative(x) : x;
  } else {
    return std::abs(x);
  }
};

/// Modulo 2^64. A negative exponent gives the whole part.
constexpr auto whole_power = [](std::integral auto x, auto y) {
  if (y < 0 && x != 1 && x != -1) return Integer{0};
  std::uint64_t power = 1;
  auto square = static_cast<std::uint64_t>(x);
  for (auto rest = static_cast<std::uint64_t>(y); rest > 0; rest /= 2, square *= square)
    power *= rest % 2 == 1 ? square : 1;
  return static_cast<Integer>(power);
};

constexpr auto conjugate = [](auto x) {
  if constexpr (std::same_as<decltype(x), Complex>) x = std::conj(x);
  return x;
};

template <Word To>
struct Convert {
  template <std::convertible_to<To> From>
  To operator()(From x) const {
    if constexpr (std::floating_point<From> && std::integral<To>) {
      return std::abs(x) < 0x1p63F ? static_cast<To>(x) : std::numeric_limits<To>::min();
    } else if constexpr (std::integral<From> && std::same_as<To, Complex>) {
      return static_cast<double>(x);
    } else {
      return static_cast<To>(x);
    }
  }
};

}  // namespace

const Operation& operation_named(std::string_view name, std::size_t arguments) {
  static const std::vector<Operation> operations{
      unary("negative", negative),
      binary("+", wrapping<std::plus<>>),
      binary("-", wrapping<std::minus<>>),
      binary("*", wrapping<std::multiplies<>>),
      binary("/", quotient),
      binary("%", [](std::integral auto x, auto y) { return y == 0 || y == -1 ? 0 : x % y; }),
      binary("&", [](std::integral auto x, auto y) { return x & y; }),
      binary("|", [](std::integral auto x, auto y) { return x | y; }),
      binary("^", [](std::integral auto x, auto y) { return x ^ y; }),
      binary("<<", [](std::integral auto x, auto y) { return y < 0 || y > 63 ? 0 : x << y; }),
      binary(">>", [](std::integral auto x, auto y) { return x >> (y < 0 || y > 63 ? 63 : y); }),
      binary("==", std::equal_to<>()),
      binary("!=", std::not_equal_to<>()),
      binary("<", std::less<>()),
      binary("<=", std::less_equal<>()),
      {"where", 3, choice},
      binary("min", [](auto x, auto y) -> decltype(y < x ? +y : +x) { return std::min(x, y); }),
      binary("max", [](auto x, auto y) -> decltype(x < y ? +y : +x) { return std::max(x, y); }),
      binary("pow", [](auto x, auto y) { return std::pow(x, y); }),
      binary("fmod", [](std::floating_point auto x,
                        std::floating_point auto y) { return std::fmod(x, y); }),
      binary("ipow", whole_power),
      unary("abs", absolute),
      unary("sqrt", [](auto x) { return std::sqrt(x); }),
      unary("exp", [](auto x) { return std::exp(x); }),
      unary("log", [](auto x) { return std::log(x); }),
      unary("sin", [](auto x) { return std::sin(x); }),
      unary("cos", [](auto x) { return std::cos(x); }),
      unary("tanh", [](auto x) { return std::tanh(x); }),
      unary("floor", [](std::totally_ordered auto x) { return std::floor(x); }),
      unary("real", [](auto x) { return std::real(x); }),
      unary("imag", [](auto x) { return std::imag(x); }),
      unary("conj", conjugate)};
  for (const Operation& operation : operations) {
    if (operation.name == name && operation.arguments == arguments) return operation;
  }
  throw IllegalInstruction("an expression has no function " + std::string(name) + " of " +
                           std::to_string(arguments) + " words");
}

Kernel conversion(WordType from, WordType to) {
  return with_word_type(to, [from]<Word To>(To) { return unary("", Convert<To>()).on({from}); });
}

}  // namespace tandem::tcu::detail
