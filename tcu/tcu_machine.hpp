#pragma once

#include <tandem/tcu/host/host_arrays.hpp>
#include <tandem/tcu/host/merged_calls.hpp>
#include <tandem/tcu/kernels/kernels.hpp>
#include <tandem/tcu/ledger.hpp>
#include <tandem/tcu/machine.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace tandem::tcu {

enum class Execution {
  real,
  /// Instructions are checked and priced, but there is no data and no arithmetic.
  count_only,
};

/// The (m,ℓ)-TCU of Chowdhury, Silvestri and Vella: a RAM with one tensor unit. It executes each
/// instruction in host memory and enters it in its ledger.
///
/// For speed, the arithmetic of calls that add up to a larger product, and of Pure maps, is held
/// back and done together. Each instruction is still checked and priced alone, and at once.
class TcuMachine final : public Machine {
 public:
  explicit TcuMachine(const Parameters& parameters, Execution execution = Execution::real);

  /// Everything executed so far.
  [[nodiscard]] Cost cost() const { return ledger_.total(); }
  [[nodiscard]] std::vector<PhaseCost<Cost>> phases() const { return breakdown_.phases(cost()); }

  /// Does the arithmetic that is held back. Only a stopwatch can tell, so call it before reading
  /// one.
  void finish() { merged_.finish(); }

  [[nodiscard]] bool holds_data() const override { return execution_ == Execution::real; }
  void release(const ArrayId& array) noexcept override;
  void enter_phase(std::string_view name) override { breakdown_.enter(name, cost()); }
  void leave_phase() noexcept override { breakdown_.leave(cost()); }

 private:
  [[nodiscard]] std::optional<Tally> tally() const override;
  void advance(const Tally& by) override;

  ArrayId on_allocate(const Allocate& allocate) override;
  void on_multiply(const Multiply& multiply) override;
  void on_map(const Map& map) override;
  void on_fold(const Fold& fold) override;
  void on_gather(const Gather& gather) override;
  void on_scatter(const Scatter& scatter) override;
  void on_load(const Load& load) override;
  void on_store(const Store& store) override;
  void on_place(const Place& place) override;
  void on_inspect(const Inspect& inspect) override;

  [[nodiscard]] HeldProduct in_host_memory(const Multiply& multiply, Range rows);
  /// Runs or prices each call of a batch on the systolic array.
  [[nodiscard]] Count cycles_of(const Multiply& multiply);

  Execution execution_;
  Unit unit_;
  Ledger ledger_;
  Breakdown<Cost> breakdown_;
  detail::HostArrays arrays_;
  detail::MergedCalls merged_;
};

}  // namespace tandem::tcu
