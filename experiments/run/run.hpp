#pragma once

#include <tandem/em/traces/trace.hpp>
#include <tandem/experiments/run/record.hpp>

#include <functional>
#include <optional>
#include <string_view>

namespace tandem::experiments {

/// How a caller follows a run. Any of these may be left empty.
struct Observer {
  /// A line on how a file was read, or on what the run will need.
  std::function<void(std::string_view note)> on_note{};
  /// How much of one machine's run is done, from 0 to 1, if that can be known.
  std::function<void(std::string_view machine, std::optional<double> done)> on_progress{};
  /// The first machine's answer, unless it is wrong. Other machines and the bounds may still fail.
  std::function<void(const Trial& trial)> on_answer{};
  /// Gets the I/O machine's trace, from a pass of its own. It is the same under every policy.
  em::Listener* trace = nullptr;
  /// A need of memory below this is not worth a note.
  double least_bytes_noted = 0;
  /// Words that the solver takes from the host, on each machine with data: those that it places,
  /// and those that it stores before it has loaded any.
  std::function<void(const tcu::Operand& target, std::span<const std::byte> words)> on_constants{};
  /// Without data: now and then, how many instructions one machine has executed. It may throw.
  std::function<void(tcu::Count instructions)> on_counting{};
  /// The instance, once it is read.
  std::function<void(const InstanceInfo& instance)> on_instance{};
};

/// Runs the algorithm on each machine asked for, verifies each answer, and checks the bounds.
/// A failed check goes into the record; a bad request throws InputError.
[[nodiscard]] Record run(const Catalogue& catalogue, const Request& request,
                         const Observer& observer = {});

}  // namespace tandem::experiments
