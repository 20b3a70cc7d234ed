#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/matrices/matrix_spec.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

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
    refuse("{}: {} must be {}×{}, where {} = {}, and this is {}; give one of that shape",
           file.path(), matrix.name, matrix.rows, matrix.cols, side, sizes(side),
           to_string(file.shape()));
  }
}

ProblemInfo info_of(const MatrixSpec& spec, const Words& words) {
  std::vector<std::string> names;
  std::vector<std::string> shapes;
  for (const auto& [name, rows, cols, structure] : spec.inputs) {
    names.push_back(name);
    shapes.push_back(fmt::format("{} of {}×{}", name, rows, cols));
    if (structure != Structure::general)
      shapes.back() += fmt::format(" ({})", name_of_structure(structure));
  }
  ProblemInfo info{spec.name,    spec.summary,         joined(names, " "), names.size(),
                   names.size(), joined(shapes, ", "), spec.verifier};
  for (const auto& [side, option] : spec.side_options) {
    if (std::ranges::count(info.options, option, &Option::name) > 0) continue;
    info.options.push_back(
        {option, side, fmt::format("The side {} of a generated instance (default: its size)", side),
         true});
  }
  info.options.push_back(word_option(words, ", "));
  return info;
}

/// Whether the entry is in a structure's free triangle. That of a symmetric matrix is the lower.
bool is_free(Structure structure, tcu::Index row, tcu::Index col) {
  return structure == Structure::general ||
         (structure == Structure::upper_triangular ? row <= col : row >= col);
}

template <tcu::Word T>
void require_structure(const MatrixShape& matrix, const MatrixFile& file,
                       const HostMatrix<T>& entries) {
  const bool mirrors = matrix.structure == Structure::symmetric;
  for (tcu::Index i = 0; i < entries.shape.rows && matrix.structure != Structure::general; ++i) {
    for (tcu::Index j = 0; j < entries.shape.cols; ++j) {
      if (is_free(matrix.structure, i, j) ||
          entries.entry(i, j) == (mirrors ? entries.entry(j, i) : T{}))
        continue;
      refuse("{}: {} must be {}, but the entry in row {} and column {} {}; {}", file.path(),
             matrix.name, name_of_structure(matrix.structure), i + 1, j + 1,
             mirrors ? "differs from its mirror image" : "is not 0",
             mirrors
                 ? "give the mean of the matrix and its transpose, or mark a Matrix Market file "
                   "of one triangle as symmetric"
                 : "set the other triangle to 0, or transpose the matrix");
    }
  }
}

/// Its sizes and its figures, with no trials yet.
AnyInstance outline_of(const MatrixSpec& spec, const Words& words, const Request& request,
                       const std::vector<MatrixFile>& files) {
  AnyInstance made;
  auto& [info, sizes, place] = made;
  for (std::size_t k = 0; k < files.size(); ++k) take_sides(spec.inputs.at(k), files[k], sizes);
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
    tcu::Count& total = &matrix == &all.back() ? info.output_words : info.input_words;
    total = tcu::exact_sum(total, free_words(matrix, sizes));
  }
  sizes.word = word_for(request, words, files);
  for (const auto& [side, length] : sizes.sides) info.fields.push_back({side, length});
  info.fields.push_back(word_field(sizes.word));
  info.result = {{"rows", sizes(spec.output.rows)}, {"cols", sizes(spec.output.cols)}};
  return made;
}

template <tcu::Word T>
DenseTrial trial_of(const MatrixSpec& spec, const detail::MatrixRules<T>& rules,
                    const Request& request, const MatrixSizes& sizes, Inputs& inputs) {
  std::vector<HostMatrix<T>> matrices;
  for (std::size_t k = 0; k < spec.inputs.size(); ++k) {
    const auto entry = [=, structure = spec.inputs[k].structure,
                        random = RandomEntries(request.seed, k + 1)](tcu::Index i, tcu::Index j) {
      if (!is_free(structure, i, j)) {
        if (structure != Structure::symmetric) return T{};
        std::swap(i, j);
      }
      return rules.generate({k, i, j, sizes}, random.word<T>(i, j));
    };
    const tcu::Shape shape = sizes.shape_of(spec.inputs[k]);
    matrices.push_back(inputs.has(k) ? inputs.matrix<T>(k, shape) : HostMatrix<T>{shape, entry});
    if (inputs.has(k) && !request.count_only)
      require_structure(spec.inputs[k], inputs.files[k], matrices.back());
  }
  const tcu::Shape output = sizes.shape_of(spec.output);
  const auto check = [=](const Solved& x) {
    return rules.check(matrices, HostMatrix<T>::of(output, x.words<T>()), x.error_growth);
  };
  return {placing(matrices, output), check, frobenius_norm};
}

}  // namespace

AnyProblem detail::problem_of(const MatrixSpec& spec, const std::vector<RulesOfAWord>& rules) {
  Words words;
  for (const RulesOfAWord& each : rules)
    std::visit([&]<tcu::Word T>(const MatrixRules<T>&) { words.push_back(tcu::word_type_of<T>); },
               each);
  return {info_of(spec, words), [=](const Request& request) {
            std::vector<std::string> notes;
            Inputs inputs(request, notes);
            AnyInstance made = outline_of(spec, words, request, inputs.files);
            made.place = trials_of(std::visit(
                [&](const auto& own) { return trial_of(spec, own, request, made.sizes, inputs); },
                rules[std::ranges::find(words, made.sizes.word) - words.begin()]));
            made.info.notes = notes;
            return made;
          }};
}

void detail::require_free_names(const MatrixSpec& spec) {
  std::vector<MatrixShape> all = spec.inputs;
  all.push_back(spec.output);
  for (const MatrixShape& matrix : all) {
    for (const std::string& side : {matrix.rows, matrix.cols}) {
      if (side.empty() || is_listed(side, "size,seed,files,sha256,hash,words,word,generated"))
        refuse("{} cannot name a side of {}; choose another name", in_quotes(side), matrix.name);
    }
  }
}

}  // namespace tandem::experiments
