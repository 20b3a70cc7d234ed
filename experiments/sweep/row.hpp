// A stored record, read back.
#pragma once

#include <tandem/experiments/run/failure.hpp>
#include <tandem/experiments/run/record.hpp>

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments::detail {

struct Row {
  /// The same for two rows if they have the same parameters and the same contents of files.
  std::string key;
  std::string version;
  std::string algorithm;
  /// As text, by option. A flag that is set is empty, and one that is not is left out.
  std::map<std::string, std::string> parameters;
  /// Of the files that it read, one after the other.
  std::string digests;
  tcu::Count m = 0;
  tcu::Count latency = 0;
  /// Set if the run did not end. Then nothing below is, but `failures`.
  std::optional<Failure> error;
  std::vector<std::string> failures;
  std::vector<std::string> warnings;

  std::string problem;
  /// The same for two rows that ran on the same instance.
  std::string input_hash;
  tcu::Count input_words = 0;
  /// What the size N stands for, if the instance was generated.
  std::string generated;
  std::optional<bool> verified;
  std::optional<Measurement<tcu::Cost>> on_tcu;
  std::optional<Measurement<tcu::Cost>> on_weak;
  std::optional<IoMeasurement> on_em;

  /// On the whole run, then on its phases.
  std::vector<TimeBound> bounds;
  /// The least calls and unit time of a classical product, if the run is one.
  std::optional<tcu::Cost> unit_bounds;
  /// In I/Os, at the run's M and B.
  tcu::Count lower_bound = 0;
  std::string lower_bound_source;
  std::optional<tcu::Count> growth_bound;
  /// The largest bound on the weak time. Rows of release 0.1.0 have none, and weaker bounds on
  /// I/Os.
  std::optional<tcu::Count> time_lower_bound;
  bool native = false;
  /// Another seed may give other counts.
  bool random_counts = false;
  /// The record's `error` under a narrow precision.
  std::optional<double> narrow_error;
  /// Rises with each release that corrected a bound: 1 for 0.1.0, 2 for 0.2.0, and 3 since.
  int bounds_edition = 0;

  /// The exit status that `run` would have had.
  [[nodiscard]] int status() const;
  [[nodiscard]] Policy policy() const;
  [[nodiscard]] bool is_count_only() const { return parameters.contains("count-only"); }
  /// Whether the I/O machine ran as in Theorem 12, and the weak TCU too.
  [[nodiscard]] bool tests_transfer() const;
  /// "matmul size=64 m=16 latency=0", without parameters that have their default.
  [[nodiscard]] std::string name() const;
};

/// Nothing if the line is no record. Throws InputError for one of a later schema.
[[nodiscard]] std::optional<Row> parse_row(std::string_view line);

/// "size=64 inverse", without those that have their default.
[[nodiscard]] std::string describe(const std::map<std::string, std::string>& parameters);

}  // namespace tandem::experiments::detail
