// A test of whether a machine, or an adapter, does what machine.hpp says.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace tandem::tcu {

/// Issues every instruction on every word type, with ragged, tall, empty, transposed, reversed,
/// broadcast and overlapping views, and compares all of the memory with what a TcuMachine gives.
/// The words are small whole numbers, so the results must be equal whatever the order of the
/// arithmetic. It gives a sentence for each kind of instruction that fails, and judges no cost.
///
/// `machine` must hold data and take tall calls: put a WeakMachine on one that does not. Its unit
/// should be small, for the test to be quick.
[[nodiscard]] std::vector<std::string> find_faults(Machine& machine, std::uint64_t seed = 1);

}  // namespace tandem::tcu
