#pragma once

#include <tandem/experiments/run/passes/monitor.hpp>
#include <tandem/experiments/run/run.hpp>

#include <functional>
#include <string_view>

namespace tandem::experiments::detail {

/// One execution of a job.
struct Pass {
  /// As in "the answer on the TCU".
  std::string_view name;
  bool on_disk = false;
  /// What the machine still has to do when the algorithm ends. It is part of the run.
  std::function<void()> finish{};
  /// The same between placing the input and the start. It is no part of the run.
  std::function<void()> settle{};
};

/// Runs one job on one machine after another, and enters what it sees in the record.
class Runner final : public Experiment {
 public:
  /// Reads or generates the instance, and refuses it if it is known to be too large. `catalogue`
  /// and `observer` must outlive the runner.
  Runner(const Catalogue& catalogue, const Request& given, const Observer& observer);

  [[nodiscard]] Record& record() { return record_; }
  [[nodiscard]] const Record& record() const override { return record_; }
  [[nodiscard]] const Catalogue& catalogue() const { return catalogue_; }
  [[nodiscard]] const Request& request() const { return record_.request; }
  [[nodiscard]] const PolicyEntry& policy() const { return policy_; }
  [[nodiscard]] const Observer& observer() const { return observer_; }
  [[nodiscard]] const Job& job() const { return job_; }
  /// Whether a pass so far has taken a word into a local variable.
  [[nodiscard]] bool has_loaded() const { return record_.host_words.loaded > 0; }
  [[nodiscard]] bool has_inspected() const { return has_inspected_; }
  [[nodiscard]] bool oblivious() const { return algorithm_.oblivious; }

  /// Runs and verifies. The algorithm runs on `top`, and `counter` is the machine at the bottom of
  /// that stack.
  template <class Counter>
  auto measure(const Pass& pass, tcu::Machine& top, const Counter& counter) {
    const double seconds = solve(pass, top);
    return Measurement<decltype(counter.cost())>{counter.cost(), counter.phases(), seconds};
  }

  /// The same on a machine that counts nothing. It gives the seconds.
  double solve(const Pass& pass, tcu::Machine& machine);

  void run_on(std::string_view name, tcu::Machine& machine) override;

  /// Runs only for what the machine learns, and gives the peak of its arrays.
  Holdings rehearse(std::string_view name, tcu::Machine& machine);

  /// Enters it in the record and tells the observer, unless it is there already.
  void warn(const std::string& warning);

  /// Refuses an oblivious job whose arrays would not fit in RAM, even if it is to run on disk.
  void require_room_in_ram() const { require_room(rehearsed_.bytes, false); }

  /// What the memory limit leaves for the buffers of a disk's store.
  [[nodiscard]] double room_for_buffers() const;

  /// If they are set: what stands on the machine of each pass, and what judges its answer in place
  /// of the problem's verifier.
  std::function<std::unique_ptr<tcu::Machine>(tcu::Machine&)> adapter;
  std::function<Assessment(const Trial&)> verifier;

 private:
  void note_traffic(std::string_view name, const Monitor& monitor);
  void verify(std::string_view name, const Trial& trial);
  [[nodiscard]] Monitor::Hooks hooks_for(const Pass& pass, const tcu::Machine& machine) const;
  /// Of the internal memory, if the arrays have so many bytes.
  [[nodiscard]] double internal_bytes(double bytes) const;
  void require_room(double bytes, bool on_disk, const std::string& part = "") const;

  const Catalogue& catalogue_;
  Algorithm algorithm_;
  PolicyEntry policy_;
  const Observer& observer_;
  Job job_;
  Record record_;
  Holdings rehearsed_;
  /// Every machine gets the same instructions, so one run's work is the next one's too.
  tcu::Count total_work_ = 0;
  bool has_inspected_ = false;
  bool has_answered_ = false;
};

}  // namespace tandem::experiments::detail
