// The options that make a Request, the same on the command line and in a sweep.
#pragma once

#include <tandem/experiments/catalogue/catalogue.hpp>

#include <map>
#include <string>
#include <vector>

namespace tandem::experiments::detail {

/// Values by the name of their option, without dashes. A flag has an empty value.
using OptionValues = std::map<std::string, std::string>;

/// Where the help has an option, and so which commands take it.
enum class OptionGroup { job, execution, io_machine, reading };

/// What the catalogue and the report must know of an option.
enum OptionTrait : unsigned {
  /// A program may be older than it, so an entry's own option of this name overrides it.
  replaceable = 1,
  /// Runs that differ in it are of different algorithms, unless it is a number.
  makes_variants = 2,
  /// Its values may be numbers, but they measure nothing.
  never_an_axis = 4,
  keeps_all_counts = 8,
  /// A plot or a verdict of the TCU time takes runs that differ in it as one.
  keeps_tcu_time = 16,
  /// The name of a point has it even at its default.
  always_named = 32,
};

[[nodiscard]] std::vector<Option> request_options(std::optional<OptionGroup> group = {});
[[nodiscard]] Option request_option(std::string_view name);
[[nodiscard]] bool is_request_option(std::string_view name);
/// False for any other option.
[[nodiscard]] bool has_trait(std::string_view option, OptionTrait trait);

/// Values of other options than those above are left to the algorithm. Throws InputError.
[[nodiscard]] Request request_from(const Catalogue& catalogue, std::string algorithm,
                                   std::vector<std::string> files, OptionValues values);

/// The options that give this request again, with the defaults of those above filled in.
[[nodiscard]] Fields parameters_of(const Request& request);

}  // namespace tandem::experiments::detail
