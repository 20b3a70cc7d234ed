#pragma once

#include <tandem/experiments/run/failure.hpp>
#include <tandem/experiments/run/record.hpp>

#include <nlohmann/json_fwd.hpp>

#include <map>

namespace tandem::experiments::detail {

/// As text, by option. A flag that is set is empty, and one that is not is left out.
using Parameters = std::map<std::string, std::string>;

/// A line of a sweep's results. Its figures are found by their paths in the JSON, such as
/// "tcu/time", so a new measure needs nothing here.
class StoredRecord {
 public:
  /// Nothing if the line is no record. Throws InputError for one of a later schema.
  [[nodiscard]] static std::optional<StoredRecord> parse(std::string_view line);

  /// Whether there is a value that is not null.
  [[nodiscard]] bool has(std::string_view path) const { return find(path) != nullptr; }
  /// Each gives 0 or nothing for a value that is missing, or is of another type.
  [[nodiscard]] tcu::Count count(std::string_view path) const;
  [[nodiscard]] std::optional<double> number(std::string_view path) const;
  [[nodiscard]] std::optional<bool> flag(std::string_view path) const;
  [[nodiscard]] std::string text(std::string_view path) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view path) const;
  /// Of an array.
  [[nodiscard]] std::size_t length(std::string_view path) const;

  /// The counts of the measures that were added to the catalogue.
  [[nodiscard]] std::vector<Section> added_sections() const;
  /// Whether each count of a measure that both have is the same.
  [[nodiscard]] bool agrees_with(const StoredRecord& other) const;
  /// From a record of the same run: the added measures that this one lacks, and their failures.
  void take_measures_of(const StoredRecord& other);

  /// A run that did not end has only what was asked, and its failure.
  [[nodiscard]] bool ended() const { return !has("error/status"); }
  [[nodiscard]] bool passed() const { return ended() && length("failures") == 0; }
  /// The exit status that `run` would have had.
  [[nodiscard]] int status() const;
  /// "matmul size=64 m=16 latency=0", without parameters that have their default.
  [[nodiscard]] std::string name() const;
  /// With the options of added measures.
  [[nodiscard]] Parameters all_parameters() const;
  /// As JSON.
  [[nodiscard]] std::string line() const;
  /// Rises with each release that corrected a bound: 1 for 0.1.0, 2 for 0.2.0, and 3 since.
  [[nodiscard]] int bounds_edition() const {
    return has("host_words") ? 3 : has("time_lower_bound") ? 2 : 1;
  }

  /// The same for two records if they have the same options and the same contents of files.
  std::string key;
  Parameters parameters;
  /// The options of added measures, which change no other count, are kept apart.
  Parameters measure_options;
  /// Of the files that it read, one after the other.
  std::string digests;

 private:
  [[nodiscard]] const nlohmann::ordered_json* find(std::string_view path) const;

  std::shared_ptr<nlohmann::ordered_json> json_;
};

/// "size=64 inverse", without those that have their default.
[[nodiscard]] std::string describe(const Parameters& parameters);

}  // namespace tandem::experiments::detail
