#include <tandem/experiments/catalogue/request.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/models/simulation.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {

std::int64_t detail::integer_option(std::string_view option, std::string_view text,
                                    std::int64_t least) {
  const auto value = parse_integer(text);
  if (!value || *value < least) {
    refuse("--{} cannot be {}{}; give a whole number from {} to 2^63 − 1", option,
           value && *value < 0 ? "negative, as is " : "", in_quotes(text), least);
  }
  return *value;
}

int Request::exact_bits() const {
  const int bits = precision ? precision->exact_bits(tcu::side_of(parameters.m)) : 63;
  if (bits > 0) return bits;
  refuse("the sums of {} are too short for exact products on so large a unit; use a smaller --m",
         precision->name);
}

em::Parameters Request::io_parameters() const {
  return {io.memory ? *io.memory : tcu::exact_sum(theorem_parameters().memory, io.spare_words()),
          io.block};
}

em::Parameters Request::theorem_parameters() const {
  return reductions::Simulation::parameters_for(parameters.m);
}

std::optional<std::int64_t> Request::integer(const std::string& option, std::int64_t least) const {
  if (!has(option)) return std::nullopt;
  return detail::integer_option(option, options.at(option), least);
}

std::optional<double> Request::real(const std::string& option, double least) const {
  if (!has(option)) return std::nullopt;
  const auto value = parse_real(options.at(option));
  if (!value || *value < least) {
    refuse("--{} cannot be {}; give a number of at least {}", option, in_quotes(options.at(option)),
           least);
  }
  return value;
}

std::size_t detail::choice_option(std::string_view option, std::string_view text,
                                  const std::vector<std::string_view>& choices) {
  const auto found = std::find(choices.begin(), choices.end(), text);
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  refuse("--{} cannot be {}; choose {} or {}", option, in_quotes(text),
         fmt::join(choices.begin(), choices.end() - 1, ", "), choices.back());
}

std::optional<std::size_t> Request::choice(const std::string& option,
                                           const std::vector<std::string_view>& choices) const {
  if (!has(option)) return std::nullopt;
  return detail::choice_option(option, options.at(option), choices);
}

}  // namespace tandem::experiments
