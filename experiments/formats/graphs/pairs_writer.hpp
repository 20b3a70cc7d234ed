#pragma once

#include <tandem/tcu/machine.hpp>

#include <ostream>
#include <span>
#include <string>

namespace tandem::experiments {

/// The non-zeros of a square matrix as CSV: source, target, and the value if it has a `heading`.
/// Without `names`, vertices count from 1.
void write_pairs(std::ostream& out, tcu::Machine& machine, const tcu::Operand& matrix,
                 std::span<const std::string> names, std::string_view heading = "");

}  // namespace tandem::experiments
