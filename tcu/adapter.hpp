#pragma once

#include <tandem/tcu/machine.hpp>

namespace tandem::tcu {

/// A machine made out of another. It hands every instruction on unchanged; a subclass overrides
/// the ones it rewrites. The costs are those of the machine at the bottom of the stack, and so is
/// the memory: a view works on every machine of one stack.
class Adapter : public Machine {
 public:
  [[nodiscard]] bool holds_data() const override { return inner_.holds_data(); }
  void release(const ArrayId& array) noexcept override { inner_.release(array); }
  void enter_phase(std::string_view name) override { detail::Meter::enter_phase(inner_, name); }
  void leave_phase() noexcept override { detail::Meter::leave_phase(inner_); }
  void let_go(std::uint64_t hold, bool write_back) override { inner_.let_go(hold, write_back); }

 protected:
  /// `inner` must outlive the adapter.
  explicit Adapter(Machine& inner) : Adapter(inner, inner.m()) {}
  /// An adapter whose unit has another size than the inner machine's.
  Adapter(Machine& inner, Index m) : Machine(m), inner_(inner) {}

  [[nodiscard]] Machine& inner() const { return inner_; }

  /// Say true if what the adapter hands on depends only on each instruction's shapes, and it need
  /// not see every one. Counting without data can then skip passes of marked loops.
  [[nodiscard]] virtual bool is_uniform() const { return false; }
  /// Say true if it also hands every CPU step on as it is.
  [[nodiscard]] virtual bool keeps_cpu_steps() const { return false; }
  /// Say true if, besides, each further √m rows of a call add the same to what it hands on.
  [[nodiscard]] virtual bool keeps_calls() const { return false; }

  ArrayId on_allocate(const Allocate& allocate) override { return inner_.issue(allocate); }
  std::uint64_t on_hold(const Hold& hold) override { return inner_.issue(hold); }
  void on_multiply(const Multiply& multiply) override { inner_.issue(multiply); }
  void on_map(const Map& map) override { inner_.issue(map); }
  void on_fold(const Fold& fold) override { inner_.issue(fold); }
  void on_gather(const Gather& gather) override { inner_.issue(gather); }
  void on_scatter(const Scatter& scatter) override { inner_.issue(scatter); }
  void on_load(const Load& load) override { inner_.issue(load); }
  void on_store(const Store& store) override { inner_.issue(store); }
  void on_place(const Place& place) override { inner_.issue(place); }
  void on_inspect(const Inspect& inspect) override { inner_.issue(inspect); }

  /// An adapter that counts something itself keeps it here, where a skipped pass is booked too.
  [[nodiscard]] std::optional<WideCount>& own_count() { return own_count_; }
  [[nodiscard]] const std::optional<WideCount>& own_count() const { return own_count_; }

 private:
  [[nodiscard]] std::optional<Tally> tally() const final {
    std::optional<Tally> found = is_uniform() ? inner_.tally() : std::nullopt;
    if (found && !keeps_cpu_steps()) found->is_linear = false;
    if (found && !keeps_calls()) found->calls_are_linear = false;
    if (!found || !own_count_) return found;
    if (found->of_adapter) return std::nullopt;  // A tally has room for one adapter's count.
    found->of_adapter = own_count_;
    return found;
  }
  void advance(const Tally& by) final {
    if (own_count_) *own_count_ += by.of_adapter.value_or(0);
    inner_.advance(by);
  }

  Machine& inner_;
  std::optional<WideCount> own_count_;
};

}  // namespace tandem::tcu
