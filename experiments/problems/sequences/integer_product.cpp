#include <tandem/experiments/formats/integer_file.hpp>
#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/experiments/problems/sequences/integer_product.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

using tcu::Index;
using tcu::Integer;

constexpr int word_bits = 64;

Index bits_of(const mpz_class& number) {
  return number == 0 ? 0 : static_cast<Index>(mpz_sizeinbase(number.get_mpz_t(), 2));
}

std::vector<Integer> digits_of(const mpz_class& number, Index count, int digit_bits) {
  std::vector<Integer> digits(static_cast<std::size_t>(count));
  mpz_export(digits.data(), nullptr, -1, sizeof(Integer), 0,
             static_cast<std::size_t>(word_bits - digit_bits), number.get_mpz_t());
  for (Integer& digit : digits) digit *= sgn(number);
  return digits;
}

mpz_class number_of(std::vector<Integer> digits, int digit_bits) {
  const bool negative =
      std::any_of(digits.begin(), digits.end(), [](Integer digit) { return digit < 0; });
  for (Integer& digit : digits) digit = std::abs(digit % (Integer{1} << digit_bits));
  mpz_class number;
  mpz_import(number.get_mpz_t(), digits.size(), -1, sizeof(Integer), 0,
             static_cast<std::size_t>(word_bits - digit_bits), digits.data());
  return negative ? mpz_class(-number) : number;
}

struct Factor {
  Index bits;
  Lazy<mpz_class> value;

  [[nodiscard]] Index digits(int digit_bits) const {
    return std::max<Index>(tcu::ceil_div(bits, digit_bits), 1);
  }
};

Factor random_factor(const Request& request, std::uint64_t stream) {
  const Index bits = *request.size;
  return {bits, Lazy<mpz_class>([bits, random = RandomEntries(request.seed, stream)] {
            std::vector<Integer> digits(static_cast<std::size_t>(bits / 32 + 1));
            for (std::size_t k = 0; k < digits.size(); ++k)
              digits[k] = static_cast<Integer>(random.bits(0, static_cast<Index>(k)) >> 32);
            const mpz_class top = mpz_class(1) << static_cast<mp_bitcnt_t>(bits - 1);
            return mpz_class(top + (number_of(digits, 32) & (top - 1)));
          })};
}

Factor factor_in(const Request& request, std::size_t position, std::vector<std::string>& notes) {
  Source file(load(request.files.at(position), request.memory_limit), request.reading,
              Use::numbers);
  const mpz_class number = detail::read_integer_file(file, notes);
  return {bits_of(number), Lazy<mpz_class>([number] { return mpz_class(number); })};
}

DenseTrial trial_of(const Factor& first, const Factor& second, int digit_bits) {
  const auto factors = std::make_shared<const std::array<Factor, 2>>(std::array{first, second});
  const Index length = tcu::exact_sum(first.digits(digit_bits), second.digits(digit_bits));
  const auto place = [=](tcu::Machine& machine) {
    std::vector<AnyArray> arrays;
    for (const Factor& factor : *factors) {
      auto digits = machine.allocate<Integer>({1, factor.digits(digit_bits)});
      if (machine.holds_data())
        machine.place(digits_of(*factor.value, digits.cols(), digit_bits), digits);
      arrays.emplace_back(std::move(digits));
    }
    arrays.emplace_back(machine.allocate<Integer>({1, length}));
    return arrays;
  };
  const auto check = [=](const Solved& solved) -> Assessment {
    const std::vector<Integer> found = solved.words<Integer>();
    const std::vector<Integer> expected =
        digits_of(*factors->front().value * *factors->back().value, length, digit_bits);
    const auto wrong = std::mismatch(found.begin(), found.end(), expected.begin()).first;
    if (wrong == found.end()) return {};
    return {fmt::format("digit {} from the right is wrong", wrong - found.begin() + 1)};
  };
  const auto number = [=](const Solved& x) { return number_of(x.words<Integer>(), digit_bits); };
  return {place, check,
          [=](const Solved& x) {
            return Fields{{"bits", bits_of(number(x))}};
          },
          [=](std::ostream& out, const Solved& x) { out << number(x).get_str() << '\n'; }};
}

int digit_bits_for(Index bits, std::int64_t kappa) {
  if (kappa > word_bits) refuse("--kappa cannot be {}; a word has at most 64 bits", kappa);
  if (const auto width = algorithms::widest_digit(bits, static_cast<int>(kappa))) return *width;
  int enough = static_cast<int>(kappa);
  while (enough < word_bits && !algorithms::widest_digit(bits, enough)) ++enough;
  refuse(
      "a word of {} bits cannot hold a sum of {} products of digits, and the model assumes κ = "
      "Ω(log n); use --kappa {} or more",
      kappa, with_commas(bits), enough);
}

}  // namespace

ProblemInfo IntegerProduct::info() {
  return {.name = "integer-product",
          .summary = "the product of two signed integers",
          .files = "A B",
          .min_files = 2,
          .max_files = 2,
          .generates = "two random integers of N bits",
          .verifier = "GMP",
          .options = {{"kappa", "BITS", "κ, the bits of a word (default 64)"},
                      {"digit-bits", "BITS",
                       "Of a digit (default: the most that the word and --precision allow)"}}};
}

IntegerProduct::IntegerProduct(const Request& request) {
  const auto factor = [&](std::size_t k) {
    return request.size ? random_factor(request, k + 1) : factor_in(request, k, instance_.notes);
  };
  const std::int64_t kappa = request.integer("kappa", 1).value_or(word_bits);
  const Factor a = factor(0);
  const Factor b = factor(1);
  const int widest = digit_bits_for(std::max<Index>(std::min(a.bits, b.bits), 1), kappa);
  const std::optional<std::int64_t> chosen = request.integer("digit-bits", 1);
  if (chosen > widest)
    refuse("--digit-bits cannot be {}; the sums fit a word only up to {}", *chosen, widest);
  const int digit_bits =
      chosen ? static_cast<int>(*chosen) : std::min(widest, request.exact_bits());
  keep(trial_of(a, b, digit_bits));

  const auto [shorter, longer] = std::minmax({a.digits(digit_bits), b.digits(digit_bits)});
  sizes_ = {longer, shorter, digit_bits};
  instance_.fields = {{"kappa", kappa},
                      {"digit_bits", digit_bits},
                      {"digits_a", a.digits(digit_bits)},
                      {"digits_b", b.digits(digit_bits)}};
  instance_.input_words = instance_.output_words = tcu::exact_sum(longer, shorter);
}

}  // namespace tandem::experiments
