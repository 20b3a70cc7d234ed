#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/formats/matrices/npy_writer.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/rounding.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {

using tcu::WordType;

Option word_option(const Words& words, std::string_view last_joint) {
  std::string help;
  for (const WordType word : words)
    help.append(help.empty()           ? ""
                : word == words.back() ? last_joint
                                       : ", ")
        .append(word_name(word));
  return {"word", "TYPE", help + " (default: as the files, else double)"};
}

WordType word_for(const Request& request, const Words& words,
                  const std::vector<MatrixFile>& files) {
  std::vector<std::string_view> names(words.size());
  std::ranges::transform(words, names.begin(), tcu::word_name);
  if (const auto choice = request.choice("word", names)) return words[*choice];
  constexpr std::array widening{WordType::int64, WordType::float64, WordType::complex128};
  const auto* least = widening.begin() + (files.empty() ? 1 : 0);
  for (const MatrixFile& file : files)
    least = std::max(least, std::ranges::find(widening, file.word()));
  const auto* const found = std::find_first_of(least, widening.end(), words.begin(), words.end());
  return found != widening.end() ? *found : words.front();
}

Inputs::Inputs(const Request& request, std::vector<std::string>& notes, bool by_rows)
    : request_(request), notes_(notes), by_rows_(by_rows) {
  for (std::size_t k = 0; k < request.files.size(); ++k) files.emplace_back(request, k);
}

ProductSizes Inputs::product_sizes() const {
  if (const auto n = request_.size)
    return {*n, request_.integer("inner", 1).value_or(*n), *n, word(all_words())};
  const tcu::Shape a = files.front().shape();
  const tcu::Shape b = files.back().shape();
  if (a.cols == b.rows) return {a.rows, a.cols, b.cols, word(all_words())};
  refuse("the shapes do not match: {} is {} and {} is {}; give a second matrix with {} rows",
         files[0].path(), to_string(a), has(1) ? files[1].path() : "B, which defaults to it,",
         to_string(b), a.cols);
}

Option inner_option() {
  return {.name = "inner", .value = "R", .help = "Generate N×R times R×N", .for_generated = true};
}

Fields frobenius_norm(const Solved& solved) {
  Norm norm;
  tcu::with_word_type(solved.operands.back().type(), [&]<tcu::Word T>(T) {
    const tcu::View<T> answer = solved.answer<T>();
    tcu::for_each_panel(answer.shape(), [&](tcu::Range rows, tcu::Range cols) {
      for (tcu::Index row = rows.begin; row < rows.end; ++row)
        norm.add_all(solved.machine.inspect(answer({row, row + 1}, cols)));
    });
  });
  return {{"frobenius", norm.value()}};
}

void write_npy_vector(std::ostream& out, const Solved& solved) {
  write_npy(out, solved.machine, solved.operands.back(), {solved.operands.back().size()});
}

void write_transposed(std::ostream& out, const Solved& solved) {
  write_array(out, solved.machine, solved.operands.back().transposed());
}

}  // namespace tandem::experiments
