#pragma once

#include <tandem/tcu/adapter.hpp>
#include <tandem/tcu/instructions/accesses.hpp>
#include <tandem/tcu/ledger.hpp>

#include <algorithm>
#include <functional>
#include <utility>

namespace tandem::experiments::detail {

/// What a machine's arrays come to.
struct Holdings {
  double bytes = 0;
  double words = 0;
  double arrays = 0;
};

/// Stands between an algorithm and a machine, and changes nothing. It follows how far the run has
/// come and how much memory it holds, and counts the words that pass between the algorithm and the
/// host.
class Monitor final : public tcu::detail::FollowsAccesses<Monitor, tcu::Adapter> {
 public:
  struct Hooks {
    /// Gets `work()` after every bulk instruction.
    std::function<void(tcu::Count)> on_work{};
    /// Gets the bytes of all arrays before an allocation makes them more than ever. It may throw.
    std::function<void(double)> on_peak{};
    /// As Observer::on_constants.
    std::function<void(const tcu::Operand&, std::span<const std::byte>)> on_constants{};
    /// Gets the instructions so far and the peak of the bytes, after every few thousand.
    std::function<void(tcu::Count, double)> on_many{};
  };

  /// The words that have passed since `start`.
  struct Traffic {
    tcu::Count placed = 0;
    /// Those of them that went into the instance's own arrays.
    tcu::Count placed_in_instance = 0;
    tcu::Count loaded = 0;
    tcu::Count inspected = 0;
  };

  Monitor(tcu::Machine& inner, Hooks hooks)
      : FollowsAccesses(inner), hooks_(std::move(hooks)), work_({inner.m(), 0}) {}

  /// The TCU time so far at ℓ = 0, if there is an `on_work`: a measure of progress on any machine.
  [[nodiscard]] tcu::Count work() const { return work_.total().time(); }
  /// The instance is placed, and the solver begins.
  void start() {
    traffic_ = {};
    last_of_instance_ = last_array_;
  }
  [[nodiscard]] const Traffic& traffic() const { return traffic_; }
  /// The most of each, which need not have come together.
  [[nodiscard]] const Holdings& peak() const { return peak_; }

  void release(const tcu::ArrayId& array) noexcept override {
    inner().release(array);
    held_ = held_with(-1, array.words, array.type);
  }

 private:
  friend FollowsAccesses;

  // Skipped passes would add work, but no new peak.
  [[nodiscard]] bool is_uniform() const override { return holds_data() || !hooks_.on_work; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  [[nodiscard]] bool keeps_calls() const override { return true; }

  template <class Instruction>
  void follow(const Instruction& x) {
    inner().issue(x);
    if (++instructions_ % 4096 == 0 && hooks_.on_many) hooks_.on_many(instructions_, peak_.bytes);
    if constexpr (std::same_as<Instruction, tcu::Load>) ++traffic_.loaded;
    if constexpr (std::same_as<Instruction, tcu::Store>) {
      if (last_of_instance_ && traffic_.loaded == 0 && hooks_.on_constants)
        hooks_.on_constants(x.target, x.word);
    }
    if (!hooks_.on_work) return;
    if constexpr (std::same_as<Instruction, tcu::Multiply>) {
      work_.record(x);
    } else {
      const tcu::Shape steps = tcu::detail::Accesses(x).rounds;
      work_.record_steps(steps.rows * steps.cols);
    }
    hooks_.on_work(work());
  }

  [[nodiscard]] Holdings held_with(double arrays, tcu::Index size, tcu::WordType type) const {
    const double words = arrays * static_cast<double>(size);
    return {held_.bytes + words * static_cast<double>(word_bytes(type)), held_.words + words,
            held_.arrays + arrays};
  }

  tcu::ArrayId on_allocate(const tcu::Allocate& x) override {
    const Holdings held = held_with(1, x.shape.rows * x.shape.cols, x.type);
    if (held.bytes > peak_.bytes && hooks_.on_peak) hooks_.on_peak(held.bytes);
    const tcu::ArrayId array = inner().issue(x);
    last_array_ = array.serial;
    held_ = held;
    peak_ = {std::max(peak_.bytes, held.bytes), std::max(peak_.words, held.words),
             std::max(peak_.arrays, held.arrays)};
    return array;
  }
  void on_place(const tcu::Place& x) override {
    inner().issue(x);
    if (!last_of_instance_) return;
    traffic_.placed += x.target.size();
    if (x.target.array().serial <= *last_of_instance_)
      traffic_.placed_in_instance += x.target.size();
    if (hooks_.on_constants) hooks_.on_constants(x.target, x.words);
  }
  void on_inspect(const tcu::Inspect& x) override {
    inner().issue(x);
    traffic_.inspected += x.source.size();
  }

  Hooks hooks_;
  tcu::Ledger work_;
  Holdings held_;
  Holdings peak_;
  Traffic traffic_;
  tcu::Count instructions_ = 0;
  /// Serials, which rise.
  std::uint64_t last_array_ = 0;
  std::optional<std::uint64_t> last_of_instance_;
};

}  // namespace tandem::experiments::detail
