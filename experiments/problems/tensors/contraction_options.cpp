#include <tandem/experiments/problems/tensors/contraction_options.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {
namespace {

using algorithms::Subscripts;

constexpr const char* default_spec = "ij,jk->ik";

/// Calls `work` with the request's string, and says that a fault is about that string.
auto with_subscripts(const Request& request, const auto& work) {
  const std::string text = request.has("spec") ? request.options.at("spec") : default_spec;
  try {
    return work(Subscripts(text));
  } catch (const algorithms::BadSubscripts& error) {
    refuse("{} {}: {}", request.has("spec") ? "--spec" : "the default --spec", in_quotes(text),
           error.what());
  }
}

/// The sides that each letter, or the '.' of "...", has in `--sides`.
std::map<char, std::vector<tcu::Index>> given_sides(const Request& request,
                                                    const std::string& marks) {
  std::map<char, std::vector<tcu::Index>> given;
  if (!request.has("sides")) return given;
  for (const std::string_view item : split_list(request.options.at("sides"))) {
    const std::size_t equals = item.find('=');
    const std::string_view name = trimmed(item.substr(0, equals));
    if (equals == std::string_view::npos || (name != "..." && (name.size() != 1 || name == ".")))
      refuse("--sides has {}; give a letter and its side, as in i=512,r=32", in_quotes(item));
    if (!algorithms::has_index(marks, name[0]))
      refuse("--sides has {}, which --spec lacks; drop it, or correct --spec", in_quotes(name));
    if (given.contains(name[0])) refuse("--sides has {} twice; give it once", in_quotes(name));
    std::string list(item.substr(equals + 1));
    std::ranges::replace(list, 'x', ',');
    for (const std::string_view text : split_list(list)) {
      const std::optional<tcu::Index> side = parse_integer(text);
      if (!side || *side < 1 || (name != "..." && given.contains(name[0])))
        refuse("--sides has {}; give a whole number of at least 1{}", in_quotes(item),
               name == "..." ? ", or several as in ...=2x3" : "");
      given[name[0]].push_back(*side);
    }
  }
  return given;
}

algorithms::Contraction generated(const Subscripts& subscripts, const Request& request) {
  const std::string marks = subscripts.marks();
  auto given = given_sides(request, marks);
  algorithms::Sides sides;
  for (const char mark : marks) {
    if (!given.contains(mark) && !request.size)
      refuse("--sides lacks {}; add it, or give --size N for the sides that are left",
             in_quotes(mark == '.' ? "..." : std::string(1, mark)));
    sides[mark] = given.try_emplace(mark, 1, request.size.value_or(1)).first->second.front();
  }
  return subscripts.with(sides, given['.']);
}

/// A matrix of one row or one column can stand for a vector, and one of one entry for a scalar.
std::vector<tcu::Index> sides_in(const MatrixFile& file, const Subscripts::Array& array) {
  if (const auto sides = file.sides()) return *sides;
  const auto [rows, cols] = file.shape();
  if (array.marks.empty() && rows == 1 && cols == 1) return {};
  if (array.marks.size() == 1 && !array.has_dots()) return {file.vector_length("this input")};
  return {rows, cols};
}

}  // namespace

std::vector<Option> contraction_options() {
  return {
      {"spec", "STRING",
       fmt::format("As for NumPy's einsum, with up to {} inputs and {} indices (default {})",
                   Subscripts::most_inputs, Subscripts::most_indices, default_spec)},
      {"sides", "LIST", "Generate these sides, as in i=512,r=32; --size sets the others", true}};
}

std::optional<tcu::Index> size_from_sides(const Request& request) {
  return with_subscripts(request, [&](const Subscripts& subscripts) -> std::optional<tcu::Index> {
    if (!request.has("sides")) return std::nullopt;
    tcu::Index longest = 1;
    for (const auto& side : generated(subscripts, request).sides)
      longest = std::max(longest, side.second);
    return longest;
  });
}

algorithms::Contraction contraction_of(const Request& request, std::vector<MatrixFile>& files) {
  return with_subscripts(request, [&](const Subscripts& subscripts) {
    if (request.files.empty()) return generated(subscripts, request);
    std::vector<Subscripts::Input> inputs(request.files.size());
    for (std::size_t k = 0; k < inputs.size() && inputs.size() == subscripts.inputs().size(); ++k) {
      const MatrixFile& file = files.emplace_back(MatrixFile::of_tensor(request, k));
      inputs[k] = {sides_in(file, subscripts.inputs()[k]), file.path()};
    }
    return subscripts.on(inputs);
  });
}

}  // namespace tandem::experiments
