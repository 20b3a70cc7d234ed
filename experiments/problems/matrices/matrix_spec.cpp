#include <tandem/experiments/problems/matrices/matrix_spec.hpp>
#include <tandem/experiments/problems/rounding.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using tcu::WordType;

std::vector<std::string_view> names_of_words(const std::vector<WordType>& words) {
  std::vector<std::string_view> names(words.size());
  std::ranges::transform(words, names.begin(), tcu::word_name);
  return names;
}

/// The narrowest that the problem has and that holds the files; for a generated instance, from
/// double on.
WordType word_for(const std::vector<WordType>& words, const std::vector<MatrixFile>& files,
                  const Request& request) {
  if (const auto choice = request.choice("word", names_of_words(words))) return words[*choice];
  constexpr std::array widening{WordType::int64, WordType::float64, WordType::complex128};
  const auto* least = widening.begin() + (files.empty() ? 1 : 0);
  for (const MatrixFile& file : files)
    least = std::max(least, std::ranges::find(widening, file.word()));
  const auto* const found = std::find_first_of(least, widening.end(), words.begin(), words.end());
  return found != widening.end() ? *found : words.front();
}

const char* name_of_structure(Structure structure) {
  constexpr std::array names{"general", "symmetric", "lower triangular", "upper triangular"};
  return names.at(static_cast<std::size_t>(structure));
}

tcu::Count free_words(const MatrixShape& matrix, const MatrixSizes& sizes) {
  const auto [rows, cols] = sizes.shape_of(matrix);
  if (matrix.structure == Structure::general) return tcu::exact_product(rows, cols);
  if (matrix.rows != matrix.cols) {
    throw std::invalid_argument(fmt::format("{} is declared {}, so its sides must have one name",
                                            matrix.name, name_of_structure(matrix.structure)));
  }
  return tcu::exact_product(rows, tcu::exact_sum(rows, 1)) / 2;
}

void take_sides(const MatrixShape& matrix, const MatrixFile& file, MatrixSizes& sizes) {
  tcu::Shape shape = file.shape();
  if (matrix.cols == "1") shape = {file.vector_length(matrix.name), 1};
  if (matrix.rows == "1") shape = {1, file.vector_length(matrix.name)};
  for (const auto& [side, length] :
       {std::pair(matrix.rows, shape.rows), std::pair(matrix.cols, shape.cols)}) {
    if (side == "1" || sizes.sides.try_emplace(side, length).first->second == length) continue;
    throw InputError(fmt::format(
        "{}: {} must be {}×{}, where {} = {}, and this is {}; give one of that shape", file.path(),
        matrix.name, matrix.rows, matrix.cols, side, sizes(side), to_string(file.shape())));
  }
}

}  // namespace

tcu::Index MatrixSizes::operator()(const std::string& side) const {
  if (side == "1") return 1;
  if (!sides.contains(side)) throw std::invalid_argument("the problem has no side " + side);
  return sides.at(side);
}

MatrixSizes MatrixSizes::with(const std::string& side, tcu::Index length) const {
  std::ignore = (*this)(side);
  MatrixSizes other = *this;
  other.sides[side] = length;
  return other;
}

ProblemInfo detail::info_of(const MatrixSpec& spec, const std::vector<WordType>& words) {
  std::vector<std::string> names;
  std::vector<std::string> shapes;
  for (const auto& [name, rows, cols, structure] : spec.inputs) {
    names.push_back(name);
    shapes.push_back(fmt::format("{} of {}×{}", name, rows, cols));
    if (structure != Structure::general)
      shapes.back() += fmt::format(" ({})", name_of_structure(structure));
  }
  ProblemInfo info{spec.name,    spec.summary, fmt::format("{}", fmt::join(names, " ")),
                   names.size(), names.size(), fmt::format("{}", fmt::join(shapes, ", ")),
                   spec.verifier};
  for (const auto& [side, option] : spec.side_options) {
    if (std::ranges::count(info.options, option, &Option::name) > 0) continue;
    info.options.push_back(
        {option, side, fmt::format("The side {} of a generated instance (default: its size)", side),
         true});
  }
  info.options.push_back({"word", "TYPE",
                          fmt::format("{} (default: as the files, else double)",
                                      fmt::join(names_of_words(words), ", "))});
  return info;
}

detail::MatrixOperands::MatrixOperands(const MatrixSpec& spec, const std::vector<WordType>& words,
                                       const Request& request) {
  for (std::size_t k = 0; k < request.files.size(); ++k)
    take_sides(spec.inputs.at(k), files.emplace_back(request, k), sizes);
  std::vector<MatrixShape> all = spec.inputs;
  all.push_back(spec.output);
  for (const MatrixShape& matrix : all) {
    for (const std::string& side : {matrix.rows, matrix.cols}) {
      if (!request.size || side == "1") continue;
      const auto option = spec.side_options.find(side);
      sizes.sides[side] =
          (option == spec.side_options.end() ? std::nullopt : request.integer(option->second, 1))
              .value_or(*request.size);
    }
    tcu::Count& total = &matrix == &all.back() ? instance.output_words : instance.input_words;
    total = tcu::exact_sum(total, free_words(matrix, sizes));
  }
  sizes.word = word_for(words, files, request);
  for (const auto& [side, length] : sizes.sides) instance.fields.push_back({side, length});
  instance.fields.push_back({"word", std::string(word_name(sizes.word))});
  instance.result = {{"rows", sizes(spec.output.rows)}, {"cols", sizes(spec.output.cols)}};
}

template <tcu::Word T>
void detail::require_structure(const MatrixShape& matrix, const MatrixFile& file,
                               const HostMatrix<T>& entries) {
  const bool mirrors = matrix.structure == Structure::symmetric;
  for (tcu::Index i = 0; i < entries.shape.rows && matrix.structure != Structure::general; ++i) {
    for (tcu::Index j = 0; j < entries.shape.cols; ++j) {
      if (is_free(matrix.structure, i, j) ||
          entries.entry(i, j) == (mirrors ? entries.entry(j, i) : T{}))
        continue;
      throw InputError(fmt::format(
          "{}: {} must be {}, but the entry in row {} and column {} {}; {}", file.path(),
          matrix.name, name_of_structure(matrix.structure), i + 1, j + 1,
          mirrors ? "differs from its mirror image" : "is not 0",
          mirrors ? "give the mean of the matrix and its transpose, or mark a Matrix Market file "
                    "of one triangle as symmetric"
                  : "set the other triangle to 0, or transpose the matrix"));
    }
  }
}
template void detail::require_structure(const MatrixShape&, const MatrixFile&,
                                        const HostMatrix<tcu::Integer>&);
template void detail::require_structure(const MatrixShape&, const MatrixFile&,
                                        const HostMatrix<float>&);
template void detail::require_structure(const MatrixShape&, const MatrixFile&,
                                        const HostMatrix<double>&);
template void detail::require_structure(const MatrixShape&, const MatrixFile&,
                                        const HostMatrix<tcu::Complex>&);

double detail::frobenius_of(tcu::Machine& machine, const tcu::Operand& matrix) {
  Norm norm;
  tcu::with_word_type(matrix.type(), [&]<tcu::Word T>(T) {
    for (tcu::Index row = 0; row < matrix.rows(); ++row) {
      norm.add_all(machine.inspect(tcu::View<T>(matrix).row(row)));
    }
  });
  return norm.value();
}

}  // namespace tandem::experiments
