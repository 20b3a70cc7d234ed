#include <tandem/experiments/catalogue/algorithm.hpp>

namespace tandem::experiments {

const Option* Algorithm::option(std::string_view option_name) const {
  for (const Option& known : options) {
    if (known.name == option_name) return &known;
  }
  return nullptr;
}

Request Algorithm::completed(Request request) const {
  if (!request.size && request.files.empty() && problem.size_from_options)
    request.size = problem.size_from_options(request);
  return request;
}

std::vector<std::string> Algorithm::inputs(const Request& request) const {
  std::vector<std::string> paths = request.files;
  for (const auto& [option_name, value] : request.options) {
    const Option* const known = option(option_name);
    if (known != nullptr && known->names_file && known->names_file(value)) paths.push_back(value);
  }
  return paths;
}

}  // namespace tandem::experiments
