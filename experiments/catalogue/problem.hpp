// What a problem provides. It owns its instances, readers and verifier, and knows no algorithm.
#pragma once

#include <tandem/experiments/catalogue/request.hpp>
#include <tandem/tcu/machine.hpp>

#include <concepts>
#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace tandem::experiments {

/// A named figure of an instance or a result, as it appears in tables and JSON.
struct Field {
  std::string name;
  std::variant<tcu::Count, double, bool, std::string> value;
};
using Fields = std::vector<Field>;

/// A command-line option of a problem or an algorithm.
struct Option {
  std::string name;
  /// What stands for the value in the help. Empty for a flag.
  std::string value;
  std::string help;
  /// It shapes a generated instance, and is refused with files.
  bool for_generated = false;
  /// Whether a value is the path of an input. Such a file is hashed, and never overwritten.
  std::function<bool(std::string_view value)> names_file{};
  /// What a run says of a value that it has accepted, such as how it read that file.
  std::function<std::vector<std::string>(const std::string& value)> notes_on{};
};

struct ProblemInfo {
  std::string name;
  std::string summary;
  /// The files as the help shows them, "A [B]", and how many there can be.
  std::string files;
  std::size_t min_files = 1;
  std::size_t max_files = 1;
  /// What `--size N` generates.
  std::string generates;
  /// What answers are checked against.
  std::string verifier;
  std::vector<Option> options{};
  /// It makes and verifies an instance panel by panel, so that on disk it may be larger than RAM.
  bool streams = false;
  /// Its trials have `write_csv`.
  bool writes_csv = false;
  /// Its trials have `write_npy`.
  bool writes_npy = false;
  /// If its options can say all that `--size` would: the size that they come to. It is asked of a
  /// request with no size and no files.
  std::function<std::optional<tcu::Index>(const Request&)> size_from_options{};
};

struct InstanceInfo {
  /// With the seed and the files, these say which instance it is.
  Fields fields;
  /// A line for each file, on how it was read.
  std::vector<std::string> notes;
  /// The words that have to be read, and those that have to be written.
  tcu::Count input_words = 0;
  tcu::Count output_words = 0;
  /// Those figures of the result that are known without the answer.
  Fields result{};
  /// If it was generated, another seed may give another instance.
  bool follows_seed = true;
  /// What the input calls each vertex, if it is a graph with names.
  std::vector<std::string> names{};
  /// What a problem that streams still keeps in RAM, such as a sparse graph.
  double host_bytes = 0;
  /// What this instance's answers are checked against, if it is not the problem's usual verifier.
  std::string verifier{};
};

/// What a verifier makes of an answer. It is right if there is no fault and no doubt.
struct Assessment {
  /// Why it is wrong.
  std::optional<std::string> fault{};
  /// Why the verifier cannot tell it from a wrong one.
  std::optional<std::string> doubt{};
  /// What a user should know of a right one.
  std::optional<std::string> warning{};
};

/// An answer as numbers, so that two can be compared.
struct Answer {
  std::vector<tcu::Complex> values{};
  /// Of a sparse one, the rising place of each value.
  std::vector<tcu::Index> places{};
  /// Any distance from the right one makes it wrong.
  bool exact = false;

  /// It is exact if its words are integers.
  [[nodiscard]] static Answer of(tcu::Machine& machine, const tcu::Operand& array,
                                 bool exact = false);
  /// Euclidean.
  [[nodiscard]] double distance_to(const Answer& other) const;
};

/// An instance placed on one machine, with an algorithm ready to run on it.
class Trial {
 public:
  virtual ~Trial() = default;

  /// The measured run. The other functions come after it, and look at the answer for free.
  /// They are not called on a machine that only counts.
  virtual void solve() = 0;
  /// What is wrong with the answer, if anything.
  [[nodiscard]] virtual std::optional<std::string> find_fault() const = 0;
  /// The figures of the result that come from the answer.
  [[nodiscard]] virtual Fields result() const { return {}; }
  virtual void write(std::ostream& out) const = 0;
  /// The answer as a table by names, for a problem that says that it `writes_csv`.
  virtual void write_csv(std::ostream& /*out*/) const {
    throw std::logic_error("this answer has no CSV form");
  }
  /// The answer as numpy.save writes it, for a problem that says that it `writes_npy`.
  virtual void write_npy(std::ostream& /*out*/) const {
    throw std::logic_error("this answer has no .npy form");
  }
  /// All that the verifier has to say. It throws InputError if the input allows no right answer.
  [[nodiscard]] virtual Assessment assess() const { return {find_fault()}; }
  /// For `--precision`. Without it, the verifier alone judges the answer of a narrow unit.
  [[nodiscard]] virtual std::optional<Answer> answer() const { return std::nullopt; }
};

/// A trial whose verifier may have doubts or warnings, as one in floating point does.
class AssessedTrial : public Trial {
 public:
  [[nodiscard]] Assessment assess() const override = 0;
  [[nodiscard]] std::optional<std::string> find_fault() const final {
    const Assessment found = assess();
    return found.fault ? found.fault : found.doubt;
  }
};

/// An object of a problem's class is one instance, read or generated as a request says.
/// `Solver` is what an algorithm for it looks like, and `Sizes` is all that a bound may depend on.
template <class P>
concept Problem = std::constructible_from<P, const Request&> &&
    requires(const P& instance, tcu::Machine& machine, const typename P::Solver& solver) {
  { P::info() } -> std::same_as<ProblemInfo>;
  { instance.describe() } -> std::same_as<InstanceInfo>;
  { instance.sizes() } -> std::same_as<typename P::Sizes>;
  { instance.place(machine, solver) } -> std::same_as<std::unique_ptr<Trial>>;
};

}  // namespace tandem::experiments
