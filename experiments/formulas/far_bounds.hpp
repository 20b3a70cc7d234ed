#pragma once

#include <tandem/experiments/formulas/growth.hpp>
#include <tandem/experiments/formulas/point_counter.hpp>

namespace tandem::experiments::detail {

/// The lower bounds of the runs at one side, on sizes that rise as far as they can be counted.
class FarBounds {
 public:
  /// `counter` and `failures` must outlive it. The first check that fails goes into `failures`.
  FarBounds(PointCounter& counter, const SizeLadder& sizes, tcu::Index side,
            std::vector<std::string>& failures);

  /// Those for which there are bounds. They may be fewer or more than can be counted.
  [[nodiscard]] const SizeLadder& sizes() const { return sizes_; }
  /// Whether the runs declare no class, and so rely on a certificate.
  [[nodiscard]] bool needs_certificate() const { return needs_certificate_; }
  /// Whether even the largest run is not far too large for internal memory.
  [[nodiscard]] bool nearly_fits() const { return nearly_fits_; }
  /// The largest bound on one of CostFormulas::costs.
  [[nodiscard]] reductions::TimeLowerBound at(std::size_t cost, int rung);

 private:
  [[nodiscard]] int rungs() const { return sizes_.rungs; }
  [[nodiscard]] CostPoint point_at(int rung) const;
  [[nodiscard]] const Record& record_at(int rung);
  void follow_certificates();
  [[nodiscard]] reductions::Membership certificate_at(int rung) const;
  void skip_certified_rungs();

  PointCounter& counter_;
  SizeLadder sizes_;
  tcu::Index side_;
  std::vector<std::string>& failures_;
  std::map<CostPoint, Record> records_;
  bool needs_certificate_ = false;
  bool nearly_fits_ = false;
  /// The last that was made, and how each of its sizes grows.
  std::optional<reductions::Membership> certificate_;
  std::vector<std::optional<Growth>> growths_;
};

}  // namespace tandem::experiments::detail
