#include <tandem/experiments/formulas/notation.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <cmath>

namespace tandem::experiments {
namespace {

/// A product of factors over another, in one notation.
class Fraction {
 public:
  explicit Fraction(Notation notation) : notation_(notation) {}

  [[nodiscard]] std::string pick(const char* text, const char* latex, const char* sympy) const {
    return std::array{text, latex, sympy}.at(static_cast<std::size_t>(notation_));
  }

  /// A `wide` factor has a dot between it and its neighbours.
  void times(const std::string& factor, bool wide = false, bool below = false) {
    Product& product = below ? below_ : above_;
    const bool dot = wide || product.ends_wide;
    if (product.factors++ > 0)
      product.text += dot ? pick("·", " \\cdot ", "*") : pick("", " ", "*");
    product.text += factor;
    product.ends_wide = wide;
  }

  void times_power(const std::string& base, double power, bool wide = false) {
    constexpr std::array<const char*, 10> raised{"", "", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    const double size = std::abs(power);
    if (size < 1e-9) return;
    const std::string exponent =
        fmt::format("{:.{}g}", size, notation_ == Notation::sympy ? 12 : 4);
    if (exponent == "1" || (exponent.size() == 1 && notation_ == Notation::text))
      return times(base + raised.at(static_cast<std::size_t>(exponent[0] - '0')), wide, power < 0);
    times(to_the(base, exponent), wide || notation_ == Notation::text, power < 0);
  }

  void times_log(const char* of, int power) {
    const std::string log = pick("log₂", "\\log_2 ", "log(") + of + pick("", "", ", 2)");
    times_power(std::abs(power) > 1 ? "(" + log + ")" : log, power, true);
  }

  [[nodiscard]] std::string to_the(const std::string& base, const std::string& exponent) const {
    if (notation_ == Notation::latex) return base + "^{" + exponent + "}";
    const bool is_sum = exponent.find('+') != std::string::npos;
    return base + pick("^", "", "**") + (is_sum ? "(" + exponent + ")" : exponent);
  }

  [[nodiscard]] std::string text() const {
    std::string above = above_.factors == 0 ? "1" : above_.text;
    if (below_.factors == 0) return above;
    if (notation_ == Notation::latex) return "\\frac{" + above + "}{" + below_.text + "}";
    return above + "/" + (below_.factors > 1 ? "(" + below_.text + ")" : below_.text);
  }

 private:
  struct Product {
    std::string text;
    int factors = 0;
    bool ends_wide = false;
  };

  Notation notation_;
  Product above_;
  Product below_;
};

/// Without its sign.
std::string written(const FormulaTerm& term, Notation notation) {
  const Monomial& x = term.of;
  const tcu::Count numerator = std::abs(term.numerator);
  const bool joins_the_base = x.base > 1 && numerator == x.base;
  Fraction fraction(notation);
  if (numerator != 1 && !joins_the_base) fraction.times(std::to_string(numerator));
  if (term.denominator != 1) fraction.times(std::to_string(term.denominator), false, true);
  fraction.times_power(fraction.pick("ℓ", "\\ell", "l"), x.latency);
  fraction.times_power("k", x.levels);
  if (x.base > 1)
    fraction.times(fraction.to_the(std::to_string(x.base), joins_the_base ? "k+1" : "k"), true);
  fraction.times_power("N", x.size);
  fraction.times_power("s", x.side);
  fraction.times_log("s", x.side_logs);
  return fraction.text();
}

/// With so many significant digits, and no exponent.
std::string rounded(double x, int digits) {
  const double near = parse_real(fmt::format("{:.{}e}", x, digits - 1)).value_or(x);
  const int decimals = digits - 1 - static_cast<int>(std::floor(std::log10(near) + 1e-9));
  return fmt::format("{:.{}f}", near, std::max(decimals, 0));
}

/// So many times the unit of a domain.
Fraction unit_of(const FormulaDomain& domain, tcu::Index times, Notation notation) {
  Fraction unit(notation);
  if (domain.factor * times > 1) unit.times(std::to_string(domain.factor * times));
  unit.times_power("s", domain.side_power);
  return unit;
}

}  // namespace

std::string written(const Formula& formula, Notation notation) {
  const std::string minus = notation == Notation::text ? "−" : "-";
  std::string sum;
  for (const FormulaTerm& term : formula) {
    const std::string sign = term.numerator < 0 ? minus : "+";
    sum += !sum.empty() ? " " + sign + " " : term.numerator < 0 ? minus : "";
    sum += written(term, notation);
  }
  return sum.empty() ? "0" : sum;
}

std::string written(const Growth& growth, Notation notation) {
  Fraction fraction(notation);
  fraction.times(rounded(growth.coefficient, growth.digits));
  fraction.times_power("N", growth.size);
  fraction.times_power("s", growth.side);
  fraction.times_log("N", growth.logs);
  fraction.times_log("s", growth.side_logs);
  return fraction.text();
}

std::string written(const FormulaDomain& domain, Notation notation) {
  using enum FormulaDomain::Steps;
  Fraction size = unit_of(domain, 1, notation);
  size.times(domain.steps == multiples
                 ? "q"
                 : size.to_the(domain.steps == powers ? std::to_string(domain.base) : "s", "k"),
             true);
  return size.text();
}

std::string condition_of(const CostFormulas& found, Notation notation) {
  const FormulaDomain& domain = found.domain.value();
  const Fraction words(notation);
  const std::string unit = unit_of(domain, 1, notation).text();
  const std::string at_least = words.pick("≥", "\\ge", ">=");
  std::vector<std::string> parts;
  const auto say = [&](std::string part) {
    if (notation != Notation::latex) std::erase(part, '$');
    parts.push_back(part);
  };
  if (domain.steps != FormulaDomain::Steps::multiples) {
    say(fmt::format("$N = {}$ for a whole $k {} {}$", written(domain, notation), at_least,
                    domain.least_step));
  } else {
    say(unit == "1" ? "$N$ is any size" : "$" + unit + "$ divides $N$");
    if (domain.least_step > 1)
      say(fmt::format("$N {} {}$", at_least, unit_of(domain, domain.least_step, notation).text()));
  }
  if (domain.side_is_power_of_two) say("$s$ is a power of 2");
  if (found.request.fixes_m || domain.least_side > 1)
    say(fmt::format("$s {} {}$", found.request.fixes_m ? "=" : at_least, domain.least_side));
  for (const auto& [name, most] :
       {std::pair('s', domain.largest_side), {'N', domain.largest_size}}) {
    if (most) say(fmt::format("${} {} {}$", name, words.pick("≤", "\\le", "<="), *most));
  }
  if (found.request.fixes_latency)
    say(fmt::format("${} = {}$", words.pick("ℓ", "\\ell", "l"),
                    found.request.run.parameters.latency));
  if (domain.has_refusals) say("the run is not refused");
  if (parts.size() > 1) parts.back().insert(0, "and ");
  return joined(parts, ", ");
}

}  // namespace tandem::experiments
