// A tensor contraction, in the notation of NumPy's einsum. docs/theory/contractions.md describes
// that.
#pragma once

#include <tandem/tcu/instructions/shape.hpp>

#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::algorithms {

/// The length of each index, by its letter.
using Sides = std::map<char, tcu::Index>;

/// An array is a string of indices, and lies in memory with the last one running fastest. Each
/// choice of all indices is a *term*: the product of the inputs' entries, which goes into an entry
/// of the output.
struct Contraction {
  std::vector<std::string> inputs;
  std::string output;
  Sides sides;

  /// The inputs, and then the output.
  [[nodiscard]] std::vector<std::string> arrays() const;
  /// Every index once, in the order of the inputs.
  [[nodiscard]] std::string indices() const;
  /// The product of these indices' sides. The first throws Overflow if it does not fit.
  [[nodiscard]] tcu::Count size_of(std::string_view some) const;
  [[nodiscard]] long double real_size_of(std::string_view some) const;
  [[nodiscard]] long double terms() const { return real_size_of(indices()); }
  /// The words of input that some term has, and those of the output. "ii" has only its diagonal.
  [[nodiscard]] tcu::Count input_words() const;
  [[nodiscard]] tcu::Count output_words() const { return size_of(output); }
  /// An array as a machine has it: the last index numbers the columns, and the others the rows. A
  /// vector is a column.
  [[nodiscard]] tcu::Shape matrix_of(std::string_view array) const;
  /// "ij,jk->ik"
  [[nodiscard]] std::string text() const;

  friend bool operator==(const Contraction&, const Contraction&) = default;
};

[[nodiscard]] std::string concatenated(const std::vector<std::string>& strings);

/// Strings as sets of indices. Each result has an index once, in the order of `some`.
[[nodiscard]] std::string distinct(std::string_view some);
[[nodiscard]] std::string common(std::string_view some, std::string_view others);
[[nodiscard]] std::string without(std::string_view some, std::string_view others);
[[nodiscard]] inline bool has_index(std::string_view some, char index) {
  return some.find(index) != std::string_view::npos;
}

/// A malformed string, or shapes that do not fit it. The message has the position, the cause and
/// the remedy.
class BadSubscripts : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A string of NumPy's einsum, before the shapes are known.
class Subscripts {
 public:
  static constexpr std::size_t most_inputs = 16;
  /// The letters. Each dimension that "..." stands for takes one that the string does not use.
  static constexpr std::size_t most_indices = 52;

  struct Array {
    /// Its letters, with one '.' for "...", and the position of each in the string, from 1.
    std::string marks{};
    std::vector<std::size_t> positions{};
    std::size_t start = 1;

    [[nodiscard]] bool has_dots() const { return has_index(marks, '.'); }
    [[nodiscard]] std::size_t letters() const { return marks.size() - (has_dots() ? 1 : 0); }
  };

  /// The sides of an input, and what messages call it.
  struct Input {
    std::vector<tcu::Index> shape;
    std::string name;
  };

  /// All of these throw BadSubscripts.
  explicit Subscripts(std::string_view text);

  [[nodiscard]] const std::vector<Array>& inputs() const { return inputs_; }
  /// The marks of all inputs.
  [[nodiscard]] std::string marks() const;

  /// On inputs of these shapes. As in NumPy, a side of 1 is repeated to match the others. Its input
  /// then lacks that index.
  [[nodiscard]] Contraction on(const std::vector<Input>& given) const;
  /// With these sides for the letters, and for the dimensions of "...".
  [[nodiscard]] Contraction with(const Sides& sides,
                                 const std::vector<tcu::Index>& dots = {}) const;

 private:
  void read_mark(std::string_view text, std::size_t& at, Array& array) const;
  void imply_output();
  /// The letters for the dimensions of "...".
  [[nodiscard]] std::string letters_for_dots(const std::vector<Input>& given) const;

  std::vector<Array> inputs_;
  Array output_;
};

}  // namespace tandem::algorithms
