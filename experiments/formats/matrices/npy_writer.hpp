#pragma once

#include <tandem/tcu/machine.hpp>

#include <ostream>
#include <vector>

namespace tandem::experiments {

/// A matrix's entries, row by row, as the .npy file of an array with these sides.
void write_npy(std::ostream& out, tcu::Machine& machine, const tcu::Operand& matrix,
               const std::vector<tcu::Index>& sides);

}  // namespace tandem::experiments
