// Writes a matrix straight from a machine's memory, a row or a column at a time. Floating-point
// values get digits enough to read the same words back.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <ostream>
#include <span>
#include <string>

namespace tandem::experiments {

/// Every entry, as an array file.
void write_array(std::ostream& out, tcu::Machine& machine, const tcu::Operand& matrix);

/// Three rows of one length, as a coordinate file in order of rows.
void write_coordinates(std::ostream& out, tcu::Machine& machine, tcu::Shape shape,
                       const tcu::View<tcu::Integer>& rows, const tcu::View<tcu::Integer>& cols,
                       const tcu::Operand& values);

/// The non-zeros' positions, as a pattern file. Comments say which row each of `names` has.
void write_pattern(std::ostream& out, tcu::Machine& machine, const tcu::View<float>& matrix,
                   std::span<const std::string> names);

/// Distances, as an array file of integers, with the same comments.
void write_distances(std::ostream& out, tcu::Machine& machine, const tcu::View<double>& matrix,
                     std::span<const std::string> names);

[[nodiscard]] tcu::Count count_nonzeros(tcu::Machine& machine, const tcu::View<float>& matrix);

}  // namespace tandem::experiments
