// The experiments that check the paper, and what they must show.
#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/report/verdict.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments::detail {

struct SweepFile {
  std::string_view name;
  std::string_view text;

  /// `--quick` leaves it out.
  [[nodiscard]] bool is_slow() const { return name.ends_with("-large.toml"); }
};

/// The files of paper/sweeps/, which are built into the library.
[[nodiscard]] std::vector<SweepFile> paper_sweeps();

/// A sentence for each claim of the paper that has no verdict or does not hold, and for each
/// control that the rule lets pass.
[[nodiscard]] std::vector<std::string> shortcomings(const std::vector<Claim>& claims);

/// A sentence for each native that is further from its lower bound than it may be, or did not run.
[[nodiscard]] std::vector<std::string> loose_natives(const Runs& rows);

/// Each twin's ratios beside their targets.
struct TwinTrial {
  Table table;
  /// A sentence for each target that is missed, or has no run.
  std::vector<std::string> faults;
};
[[nodiscard]] TwinTrial try_twins(const Runs& rows);

}  // namespace tandem::experiments::detail
