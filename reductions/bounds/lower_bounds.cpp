#include <tandem/reductions/bounds/lower_bounds.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace tandem::reductions {
namespace {

/// A single letter may stand beside others, as in NK.
bool has_word(const std::string& formula, const std::string& name) {
  const std::size_t at = formula.find(name);
  return at != std::string::npos &&
         (name.size() > 1 || name < "a" || at == 0 || formula[at - 1] < 'a');
}

/// At B = 1.
std::optional<LowerBound> value_of(const Bound& bound, const Membership& sizes, tcu::Count memory) {
  const auto real_memory = static_cast<long double>(memory);
  if (bound.applies && !bound.applies(sizes, real_memory)) return std::nullopt;
  LowerBound found{
      0, "", bound.source, std::string(bound.covers.name), bound.constant_known, bound.reference};
  found.proof = bound.proof;
  if (bound.derive) {
    const std::optional<BoundDerivation> derived = bound.derive(sizes, real_memory);
    if (!derived) return std::nullopt;
    found.ios = detail::at_least(derived->ios);
    found.formula = derived->formula;
    found.exponents = derived->exponents;
    return found;
  }
  const std::string stated =
      bound.formula + (bound.condition.empty() ? "" : " if " + bound.condition);
  std::vector<std::string> values = detail::sizes_in(stated, sizes);
  if (stated.find('M') != std::string::npos) values.push_back("M = " + std::to_string(memory));
  found.formula = detail::with_values(stated, values);
  found.ios = bound.value ? detail::at_least(bound.value(sizes, real_memory))
                          : bound.ios(sizes.size, memory);
  return found;
}

}  // namespace

tcu::Count detail::at_least(long double value) {
  constexpr tcu::Count most = std::numeric_limits<tcu::Count>::max();
  const long double whole = std::ceil(value * (1 - 1e-12L) - 1e-6L);
  return whole >= most ? most : whole > 0 ? static_cast<tcu::Count>(whole) : 0;
}

std::string detail::text_of(long double value, int digits) {
  std::array<char, 64> text{};
  std::to_chars(text.begin(), text.end() - 1, value, std::chars_format::general,
                value == std::floor(value) ? 30 : digits);
  return text.data();
}

std::vector<std::string> detail::sizes_in(const std::string& formula, const Membership& sizes) {
  std::vector<NamedSize> all{{std::string(sizes.of.size), sizes(sizes.of.size)}};
  all.insert(all.end(), sizes.more.begin(), sizes.more.end());
  for (const NamedSize& figure : sizes.instance) {
    if (has_word(formula, figure.name) &&
        std::ranges::count(all, figure.name, &NamedSize::name) == 0)
      all.push_back(figure);
  }
  std::vector<std::string> named;
  for (const auto& [name, value] : all) {
    if (all.size() > 1 && formula.find(name) == std::string::npos) continue;
    named.push_back(name + " = " + text_of(value));
  }
  return named;
}

std::string detail::with_values(const std::string& formula,
                                const std::vector<std::string>& values) {
  std::string text = formula;
  for (std::size_t k = 0; k < values.size(); ++k)
    text.append(k == 0 ? ", where " : k + 1 < values.size() ? ", " : " and ").append(values[k]);
  return text;
}

std::vector<Bound> known_bounds() {
  std::vector<Bound> bounds = published_bounds();
  for (Bound& bound : derived_bounds()) bounds.push_back(std::move(bound));
  return bounds;
}

std::vector<LowerBound> lower_bounds(std::span<const Bound> bounds,
                                     std::span<const Membership> memberships,
                                     const em::Parameters& parameters) {
  const auto [memory, block] = parameters;
  std::vector<LowerBound> found;
  for (const Membership& membership : memberships) {
    if (membership.size < 0 || memory < 1 || block < 1) {
      throw std::invalid_argument(
          "a lower bound needs a size of at least 0, and M and B of at least 1");
    }
    for (const Bound& bound : bounds) {
      if (bound.covers != membership.of) continue;
      std::optional<LowerBound> value = value_of(bound, membership, memory);
      if (!value) continue;
      value->ios = tcu::ceil_div(value->ios, block);
      if (block > 1) value->formula += ", divided by B = " + std::to_string(block);
      found.push_back(*value);
    }
  }
  std::stable_sort(found.begin(), found.end(), [](const LowerBound& x, const LowerBound& y) {
    return std::pair(x.constant_known, x.ios) > std::pair(y.constant_known, y.ios);
  });
  return found;
}

}  // namespace tandem::reductions
