#pragma once

#include <tandem/em/machine.hpp>
#include <tandem/em/stores/disk_store.hpp>
#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/reductions/bounds/slowdown.hpp>
#include <tandem/reductions/bounds/time_bounds.hpp>
#include <tandem/reductions/bounds/transfer.hpp>
#include <tandem/tcu/ledger.hpp>
#include <tandem/tcu/phase.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments {

/// What one machine counted. `seconds` is the algorithm's run alone, without placing or checking.
template <class Cost>
struct Measurement {
  Cost total;
  std::vector<tcu::PhaseCost<Cost>> phases;
  double seconds = 0;
};

/// The bytes of a run on disk, counted twice.
struct DiskVolumes {
  /// Of the words that the I/O machine moved.
  em::Volume model;
  /// STXXL's, less what the store asked for beyond those words.
  em::Volume stxxl;
  em::DiskTraffic traffic{};
};

struct IoMeasurement : Measurement<em::Cost> {
  em::Parameters parameters;
  em::Index peak_words = 0;
  std::optional<DiskVolumes> disk{};
};

/// A problem reduction's part in a run.
struct ReductionRecord : ReductionUse {
  /// Its own work, on the machines that ran.
  std::optional<tcu::Cost> own_on_tcu{};
  std::optional<tcu::Cost> own_on_weak{};
  std::optional<em::Cost> own_on_em{};
  /// The run's lower bound, less the I/Os of this reduction and of those before it. All its
  /// instances together need that many, from any solver that the bound `covers`. It is there only
  /// under Policy::theorem, where the reduction's I/Os do not depend on the solver.
  std::optional<reductions::LowerBound> carried{};
};

/// The words that passed between the host and the machine while the solver ran.
struct HostWords {
  /// By `place`. A run without data places nothing, so it cannot tell.
  std::optional<tcu::Count> placed{};
  tcu::Count loaded = 0;
};

/// The SHA-256 of each of an algorithm's `inputs`. A pipe has none.
using Digests = std::vector<std::optional<std::string>>;

namespace detail {
inline constexpr const char* without_certificate = " (certificate skipped)";
using SectionMakers = std::vector<std::function<Section(const Record&)>>;
[[nodiscard]] const SectionMakers& standard_section_makers();
}  // namespace detail

/// Everything that one experiment found. Every table is made from this alone. The machines and the
/// bounds keep their counts in its typed members, and make their sections from those.
struct Record {
  Request request;
  std::string summary;
  ProblemInfo problem;
  Fields instance;
  tcu::Count input_words = 0;
  Digests digests;
  Fields settings;
  /// Of the answer on the first machine that ran.
  Fields result;
  /// Whether the answer was right on every machine that ran. Empty if they only counted, or if the
  /// verifier cannot tell.
  std::optional<bool> verified;

  std::optional<Measurement<tcu::Cost>> on_tcu;
  std::optional<Measurement<tcu::Cost>> on_weak;
  std::optional<IoMeasurement> on_em;

  /// The outermost first.
  std::vector<ReductionRecord> reductions;

  std::vector<TimeBound> time_bounds;
  std::vector<TimeBound> phase_bounds;
  /// Those that cover the run, at its M and B. The first is the best with a known constant. Under
  /// a paging policy, M includes the CPU's registers.
  std::vector<reductions::LowerBound> lower_bounds;
  /// The same at M = 3m and B = 1, from where Theorem 12 carries them to the weak TCU.
  std::vector<reductions::LowerBound> theorem_bounds;
  reductions::Transfer transfer;
  std::optional<reductions::UnitBounds> unit_bounds;
  /// If both TCUs ran.
  std::optional<reductions::Slowdown> slowdown;

  /// A sentence for each check that failed. The run passed if there is none.
  std::vector<std::string> failures;

  /// The algorithm is made for external memory.
  bool native = false;
  /// On the weak time, if the run is in a class whose arithmetic is known.
  std::optional<reductions::TimeLowerBound> direct_bound{};
  /// If the TCU ran.
  std::optional<reductions::TallTransfer> tall_transfer{};
  /// What a user should know of a run that has not failed for it.
  std::vector<std::string> warnings{};
  /// Another seed may give other counts.
  bool random_counts = false;
  /// Under a narrow precision: the answer's distance from that in full words, over the norm of
  /// that; and what the format's rounding allows, unless the answer must be exact.
  std::optional<double> error{};
  std::optional<double> error_bound{};
  HostWords host_words{};
  /// If the run would have had a certificate: why it has none, and how to get one.
  std::optional<std::string> certificate_skipped{};
  detail::SectionMakers section_makers = detail::standard_section_makers();
  /// The algorithm is made for both machines.
  bool twin = false;
  /// That of its Claims.
  std::string method{};
  /// For the TCU itself, what `direct_bound` and the first of `theorem_bounds` give for the weak
  /// one.
  std::optional<reductions::TimeLowerBound> direct_tcu_bound{};
  reductions::TimeLowerBound transferred_tcu_bound{};
  /// The class and the sizes that a certificate has found, if one was made.
  std::optional<reductions::Membership> certificate{};

  /// That of each measure: the machines, the bounds, and then those that were added.
  [[nodiscard]] std::vector<Section> sections() const;

  /// For a table: where a lower bound of this run comes from, and whether a better one was skipped.
  [[nodiscard]] std::string source_of(const reductions::LowerBound& bound) const {
    return bound.source + (certificate_skipped ? detail::without_certificate : "");
  }

  /// The largest bound on the weak time, direct or transferred.
  [[nodiscard]] reductions::TimeLowerBound time_lower_bound() const {
    const reductions::TimeLowerBound transferred = reductions::transferred(theorem_bounds.front());
    return direct_bound && direct_bound->time > transferred.time ? *direct_bound : transferred;
  }

  /// The same for the TCU itself.
  [[nodiscard]] reductions::TimeLowerBound tcu_lower_bound() const {
    return direct_tcu_bound && direct_tcu_bound->time > transferred_tcu_bound.time
               ? *direct_tcu_bound
               : transferred_tcu_bound;
  }

  /// Whether the TCUs that ran meet `unit_bounds`. Empty if there is nothing to check.
  [[nodiscard]] std::optional<bool> meets_unit_bounds() const {
    if (!unit_bounds || (!on_tcu && !on_weak)) return std::nullopt;
    return (!on_tcu || unit_bounds->met_by(on_tcu->total)) &&
           (!on_weak || unit_bounds->met_by(on_weak->total));
  }
};

}  // namespace tandem::experiments
