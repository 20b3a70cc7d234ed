// What the numerical problems share: their files or generators, their word, and their operands.
#pragma once

#include <tandem/experiments/problems/matrices/matrix_product.hpp>
#include <tandem/experiments/problems/matrix_file.hpp>

namespace tandem::experiments {

/// Those that a problem has. The first is the last resort for files that fit none.
using Words = std::vector<tcu::WordType>;
template <tcu::Word... Ts>
Words words_of() {
  return {tcu::word_type_of<Ts>...};
}
inline Words all_words() { return words_of<float, double, tcu::Complex, tcu::Integer>(); }

/// `--word`. Its help puts `last_joint` before the last choice.
[[nodiscard]] Option word_option(const Words& words, std::string_view last_joint = " or ");
/// That of `--word`, or else the narrowest that holds `files`; without files, from double on.
[[nodiscard]] tcu::WordType word_for(const Request& request, const Words& words,
                                     const std::vector<MatrixFile>& files = {});

/// Calls `function` with a zero of the type that `word` names, which must be one of Ts.
template <tcu::Word... Ts>
void with_one_of(tcu::WordType word, const auto& function) {
  ((word == tcu::word_type_of<Ts> ? function(Ts{}) : void()), ...);
}

/// A request's files, or what `--size` generates in their place. The arguments must outlive it.
class Inputs {
 public:
  /// Opens the files, and will say in `notes` how each was read. A problem that takes its matrices
  /// only `by_rows` lets them be larger than RAM.
  Inputs(const Request& request, std::vector<std::string>& notes, bool by_rows = false);

  [[nodiscard]] bool has(std::size_t k) const { return k < files.size(); }
  /// Whether file k says that it has one dimension.
  [[nodiscard]] bool is_vector(std::size_t k) const {
    const auto sides = has(k) ? files[k].sides() : std::nullopt;
    return sides && sides->size() == 1;
  }
  [[nodiscard]] tcu::WordType word(const Words& words) const {
    return word_for(request_, words, files);
  }
  /// Of file k, which messages call `role`; or else the size.
  [[nodiscard]] tcu::Index vector_length(std::size_t k, std::string_view role) const {
    return has(k) ? files[k].vector_length(role) : *request_.size;
  }
  /// Of two factors, where the second file defaults to the first; or else of `--size` and
  /// `--inner`. Throws an InputError unless the shapes match.
  [[nodiscard]] ProductSizes product_sizes() const;

  /// File k, turned if it is a vector that stands the other way; or else random entries. Ask for
  /// each once.
  template <tcu::Word T>
  [[nodiscard]] HostMatrix<T> matrix(std::size_t k, tcu::Shape shape) {
    if (!has(k)) return random_matrix<T>(request_, shape, k + 1);
    const HostMatrix<T> read = files[k].dense<T>(request_, notes_, by_rows_);
    return read.shape == shape ? read : read.transposed();
  }

  std::vector<MatrixFile> files;

 private:
  const Request& request_;
  std::vector<std::string>& notes_;
  bool by_rows_;
};

[[nodiscard]] Option inner_option();

/// For a DenseTrial: these inputs and an unwritten output; the answer's norm; and a row that is
/// written as a column.
template <tcu::Word T>
auto placing(std::vector<HostMatrix<T>> inputs, tcu::Shape output) {
  return [inputs = std::move(inputs), output](tcu::Machine& machine) {
    std::vector<AnyArray> arrays;
    arrays.reserve(inputs.size() + 1);
    for (const HostMatrix<T>& input : inputs) arrays.emplace_back(input.placed_on(machine));
    arrays.emplace_back(machine.allocate<T>(output));
    return arrays;
  };
}
[[nodiscard]] Fields frobenius_norm(const Solved& solved);
void write_transposed(std::ostream& out, const Solved& solved);
/// The answer as an array of one dimension.
void write_npy_vector(std::ostream& out, const Solved& solved);

[[nodiscard]] inline Field word_field(tcu::WordType word) {
  return {"word", std::string(word_name(word))};
}

}  // namespace tandem::experiments
