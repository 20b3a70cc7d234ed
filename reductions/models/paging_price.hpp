#pragma once

#include <tandem/em/counters/paging_counter.hpp>
#include <tandem/em/stores/address_space.hpp>
#include <tandem/tcu/adapter.hpp>
#include <tandem/tcu/instructions/accesses.hpp>

#include <string>
#include <vector>

namespace tandem::reductions::detail {

/// Counts what a PagedSimulation would with B = 1. It hands every instruction on to a machine that
/// keeps the words where they are, or has none, and tells a counter of the accesses. Put a
/// WeakMachine on top. Without data, a gather or a scatter throws NeedsIndices.
class PagingPrice final : public tcu::detail::FollowsAccesses<PagingPrice, tcu::Adapter> {
 public:
  PagingPrice(tcu::Machine& inner, std::unique_ptr<em::detail::PagingCounter> counter);

  /// Ends the run. The next three come after it.
  void finish();
  [[nodiscard]] em::Cost cost() const { return result_.costs.back(); }
  [[nodiscard]] std::vector<tcu::PhaseCost<em::Cost>> phases() const;
  [[nodiscard]] em::Index peak_words() const { return result_.peak_words; }

  void enter_phase(std::string_view name) override;
  void leave_phase() noexcept override { enter_phase({}); }
  void release(const tcu::ArrayId& array) noexcept override;

 private:
  friend FollowsAccesses;
  using Loop = em::detail::AccessLoop;

  tcu::ArrayId on_allocate(const tcu::Allocate& allocate) override;
  void follow(const auto& instruction);
  void follow(const tcu::detail::FollowsIndices auto& instruction);

  /// The accesses from round (i, j) on, with `index` for one that is indexed.
  [[nodiscard]] Loop loop_of(const tcu::detail::Accesses& accesses, tcu::Index i = 0,
                             tcu::Index j = 0, tcu::Index index = 0) const;

  std::unique_ptr<em::detail::PagingCounter> counter_;
  em::detail::PagingCounter::Result result_;
  em::detail::AddressSpace space_;
  /// By the slot of each array.
  std::vector<em::Index> addresses_;
  /// The phase that is entered at each mark, or none where one is left.
  std::vector<std::string> marks_;
};

}  // namespace tandem::reductions::detail
