#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/experiments/errors.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <fmt/format.h>

namespace tandem::experiments {

const Option* Algorithm::option(std::string_view option_name) const {
  for (const Option& known : options) {
    if (known.name == option_name) return &known;
  }
  return nullptr;
}

std::vector<std::string> Algorithm::inputs(const Request& request) const {
  std::vector<std::string> paths = request.files;
  for (const auto& [option_name, value] : request.options) {
    const Option* const known = option(option_name);
    if (known != nullptr && known->names_file && known->names_file(value)) paths.push_back(value);
  }
  return paths;
}

void Catalogue::add(Algorithm algorithm) {
  const std::string& name = algorithm.name;
  if (name.empty() || name.front() == '-' ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw std::invalid_argument(fmt::format(
        "{} cannot name an algorithm; use lower-case letters, digits, - and _", in_quotes(name)));
  }
  for (const Algorithm& known : algorithms_) {
    if (known.name == name) {
      throw std::invalid_argument(fmt::format(
          "the catalogue already has an algorithm {}; choose another name", in_quotes(name)));
    }
  }
  algorithms_.push_back(std::move(algorithm));
}

const Algorithm& Catalogue::find(std::string_view name) const {
  std::vector<std::string_view> names;
  for (const Algorithm& algorithm : algorithms_) {
    if (algorithm.name == name) return algorithm;
    names.emplace_back(algorithm.name);
  }
  throw InputError(fmt::format("unknown algorithm {}; choose one of: {}", in_quotes(name),
                               fmt::join(names, ", ")));
}

}  // namespace tandem::experiments
