// Nearly every published I/O lower bound covers a class of algorithms and not a problem. A run
// says which classes it is in, and gets the bounds of those alone.
#pragma once

#include <tandem/reductions/bounds/proof.hpp>
#include <tandem/tcu/instructions/count.hpp>

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::reductions {

struct AlgorithmClass {
  /// As it would follow "every".
  std::string_view name;
  /// The letter for the main size by which its bounds measure an instance.
  std::string_view size;
  /// Its size W counts products of two words, each of which a run has to form.
  bool forms_products = false;

  friend bool operator==(const AlgorithmClass&, const AlgorithmClass&) = default;
};

/// A further size of an instance. It is real, since it may be a weight, or too large for a count.
struct NamedSize {
  std::string name;
  long double value = 0;
};

/// A set of terms, each of which takes an operand from every input and goes into a sum of the
/// output. It is all that the bound of contraction_bound.hpp knows of a contraction.
struct ContractionTerms {
  /// One place of an array in a term. An array may stand in several.
  struct Place {
    std::string indices;
    std::size_t array = 0;
  };

  /// For the record, as "ij,jk->ik".
  std::string text;
  long double count = 0;
  /// The inputs, and then the output, whose array stands nowhere else.
  std::vector<Place> places;
  /// At most how many words of each array the terms have, and how many values each index takes.
  std::vector<long double> words;
  std::map<char, long double> sides;
  /// With its mirror images, a set of terms has so many times the terms, no more operands, and at
  /// most so many times the sums.
  long double mirrored_terms = 1;
  long double mirrored_sums = 1;
};

/// A run is in this class, on an instance of these sizes.
struct Membership {
  AlgorithmClass of;
  tcu::Count size = 0;
  std::vector<NamedSize> more{};
  /// The instance's own figures, such as `vertices`, which the catalogue fills in.
  std::vector<NamedSize> instance{};
  /// In a class that forms products: at most how many sums they go into. It makes the bounds on
  /// time tighter. A sum is a tree of additions, of which only the root is ever a factor.
  std::optional<long double> sums{};
  /// At most how many CPU steps can form two of the products, which then take only three words.
  long double double_steps = 0;
  /// One word may be several factors of the products, so that a step can form x² + y² + z².
  bool factors_share_words = false;
  /// The contractions that it forms, no two of which share an operand or a sum.
  std::vector<ContractionTerms> contractions{};
  /// A CPU step may do more than form products of two words and add them up, as (x + y)·z does. The
  /// machine-checked bounds on time have no such step, and docs/theory/time-proofs.md argues for
  /// them.
  bool has_fused_steps = false;

  /// Any of the sizes, by its letter. `otherwise` is for one that need not be given.
  [[nodiscard]] long double operator()(std::string_view name,
                                       std::optional<long double> otherwise = {}) const {
    if (name == of.size) return static_cast<long double>(size);
    for (const NamedSize& other : more) {
      if (other.name == name) return other.value;
    }
    if (otherwise) return *otherwise;
    for (const NamedSize& figure : instance) {
      if (figure.name == name) return figure.value;
    }
    throw std::invalid_argument("a bound on every " + std::string(of.name) + " needs the size " +
                                std::string(name) +
                                ", which neither the run's class nor its instance gives");
  }
};

namespace classes {

/// S is the words of input and of output together.
inline constexpr AlgorithmClass any{"algorithm that reads its input and writes its output", "S"};
/// It forms all W scalar products of two separate arrays.
inline constexpr AlgorithmClass classical_product{"classical matrix product", "W", true};
/// Elimination and Warshall's closure, with W updates. Where two updates of an entry share a
/// factor, as in A·A, the bounds on time need its `double_steps`.
inline constexpr AlgorithmClass nested_loops{"ordering of these three nested loops", "W", true};
/// The radix-2 FFT on n points. A dense DFT of a power of two counts as its butterflies.
inline constexpr AlgorithmClass butterfly{"ordering of the FFT butterfly", "n"};
/// Strassen's own scheme on N×N matrices, with classical leaves smaller than the memory.
inline constexpr AlgorithmClass strassen{"ordering of Strassen's algorithm", "N"};
/// It forms all W products of digits.
inline constexpr AlgorithmClass long_multiplication{"long multiplication", "W", true};
/// On d digits, with leaves smaller than the memory.
inline constexpr AlgorithmClass karatsuba{"ordering of Karatsuba's algorithm", "d"};
/// It computes every cell of every step, W in all. A stencil by convolution is not in it.
inline constexpr AlgorithmClass stepwise_stencil{"step-by-step stencil", "W"};
/// Of an N×N matrix, with the same instructions for any entries.
inline constexpr AlgorithmClass classical_inversion{"block inversion with classical products", "N"};
/// N queries and L keys, each of D words.
inline constexpr AlgorithmClass classical_attention{
    "attention that forms every product of every score", "N"};

// These have several sizes. memberships.hpp works them out, and docs/theory/lower-bounds.md defines
// them.

inline constexpr AlgorithmClass classical_squares{"classical squaring of a matrix", "N", true};
inline constexpr AlgorithmClass elimination{"Gaussian elimination", "N", true};
inline constexpr AlgorithmClass block_elimination{"elimination with these pivot blocks", "N", true};
inline constexpr AlgorithmClass blocked_closure{"closure with these pivot blocks", "N", true};
inline constexpr AlgorithmClass seidel{"run of Seidel's algorithm with classical products", "N",
                                       true};
inline constexpr AlgorithmClass sketches{"run that stores these sketches and their products", "t",
                                         true};
inline constexpr AlgorithmClass fast_product{"ordering of this Strassen-like product", "L", true};
inline constexpr AlgorithmClass karatsuba_tree{
    "ordering of Karatsuba's algorithm with these leaves", "d", true};
inline constexpr AlgorithmClass one_path_transform{
    "DFT with one path from each input to each output", "n"};
inline constexpr AlgorithmClass convolution{"stencil by DFTs of these tiles", "T"};
inline constexpr AlgorithmClass pointwise_evaluation{
    "evaluation that takes each coefficient to each point", "p", true};
/// It has only bounds on time.
inline constexpr AlgorithmClass sums_of_products{"algorithm that forms these sums of products", "W",
                                                 true};
/// contraction_classes.hpp makes these four. The first is the one that a user declares.
inline constexpr AlgorithmClass contraction{
    "algorithm that forms each of these terms from its own factors", "S", true};
inline constexpr AlgorithmClass fused_loop{"ordering of this contraction's fused loop", "S", true};
inline constexpr AlgorithmClass pairs{"contraction by these pairs, with classical products", "S",
                                      true};
inline constexpr AlgorithmClass direct_convolution{"convolution that forms every term", "S", true};
/// A Certificate finds these two in a run's instructions.
inline constexpr AlgorithmClass certified{"ordering of this run's operations", "W", true};
inline constexpr AlgorithmClass certified_square{
    "ordering of this run's operations, whose factors share words", "W", true};

}  // namespace classes

}  // namespace tandem::reductions
