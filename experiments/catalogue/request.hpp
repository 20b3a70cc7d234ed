#pragma once

#include <tandem/em/machine.hpp>
#include <tandem/experiments/formats/reading.hpp>
#include <tandem/experiments/text/memory_limit.hpp>
#include <tandem/tcu/precision/precision.hpp>
#include <tandem/tcu/presets.hpp>

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments {

struct Machines {
  bool tcu = true;
  bool weak = true;
  bool em = true;
};

/// What stays in internal memory: nothing, the most recently used blocks, or those needed soonest.
/// `policy_named` gives any other policy of a catalogue.
enum class Policy { theorem, lru, opt };

inline constexpr std::array<std::string_view, 3> policy_names{"theorem", "lru", "opt"};

/// Each name has one value throughout the process. A run refuses one that its catalogue lacks.
[[nodiscard]] Policy policy_named(std::string_view name);
[[nodiscard]] std::string_view name_of(Policy policy);

struct IoOptions {
  Policy policy = Policy::theorem;
  /// M, if it is not 3m and the spare block.
  std::optional<em::Index> memory{};
  em::Index block = 1;
  /// The folder for the external memory's file, if it is not to be in RAM.
  std::optional<std::string> disk{};
  /// Open that file past the operating system's page cache.
  bool direct = false;

  /// The B that an algorithm may plan for. Under a paging policy its instructions do not depend on
  /// B, and this is 1.
  [[nodiscard]] em::Index planned_block() const { return policy == Policy::theorem ? block : 1; }
  /// The words of M that are set aside for blocks on their way.
  [[nodiscard]] em::Index spare_words() const { return planned_block() > 1 ? block : 0; }

  friend bool operator==(const IoOptions&, const IoOptions&) = default;
};

/// One experiment: what `tandem run` is told.
struct Request {
  std::string algorithm;
  /// The instance comes from files, or is generated at a size from a seed.
  std::vector<std::string> files{};
  std::optional<tcu::Index> size{};
  std::int64_t seed = 1;
  tcu::Parameters parameters{};
  /// The preset that the parameters came from, for the record.
  std::optional<tcu::Preset> preset{};
  Machines machines{};
  /// Price the instructions with no data, no answer and no verification.
  bool count_only = false;
  /// The problem's and the algorithm's options, without dashes: {"degree", "8"}. A flag has an
  /// empty value.
  std::map<std::string, std::string> options{};
  IoOptions io{};
  Reading reading{};
  MemoryLimit memory_limit{};
  /// For the unit's arithmetic, in the whole process. No count depends on it.
  int threads = 1;
  /// Names from the catalogue. Model reductions stack in this order from the algorithm down. Each
  /// other name solves the instances that the problem reduction before it makes.
  std::vector<std::string> via{};
  /// The unit's arithmetic, if it does not have full words.
  std::optional<tcu::Precision> precision{};
  /// Make a certificate however long that takes, and also for a run that claims a class.
  bool certify = false;
  /// Generates the instance in place of `seed`, which the solver keeps.
  std::optional<std::int64_t> instance_seed{};

  /// M and B.
  [[nodiscard]] em::Parameters io_parameters() const;
  /// Those of Theorem 12, whatever the run has.
  [[nodiscard]] em::Parameters theorem_parameters() const;
  /// Whether no machine keeps its arrays in RAM.
  [[nodiscard]] bool only_on_disk() const { return io.disk && !machines.tcu && !machines.weak; }

  /// The unit multiplies whole numbers up to 2 to this power exactly. Throws InputError if there is
  /// none.
  [[nodiscard]] int exact_bits() const;

  [[nodiscard]] bool has(const std::string& option) const { return options.contains(option); }
  /// An option's value if it was given. One that is no such number throws InputError.
  [[nodiscard]] std::optional<std::int64_t> integer(const std::string& option,
                                                    std::int64_t least) const;
  [[nodiscard]] std::optional<double> real(const std::string& option, double least) const;
  /// The position of an option's value among `choices`, if it was given.
  [[nodiscard]] std::optional<std::size_t> choice(
      const std::string& option, const std::vector<std::string_view>& choices) const;
};

namespace detail {

/// The value of `--option`, or an InputError unless it is a whole number of at least `least`.
[[nodiscard]] std::int64_t integer_option(std::string_view option, std::string_view text,
                                          std::int64_t least);

/// The position of the value of `--option` among `choices`, or an InputError that lists them.
[[nodiscard]] std::size_t choice_option(std::string_view option, std::string_view text,
                                        const std::vector<std::string_view>& choices);

}  // namespace detail
}  // namespace tandem::experiments
