// What a transfer costs when B > 1, worked out from its view without walking through its words.
#pragma once

#include <tandem/em/machine.hpp>
#include <tandem/tcu/instructions/view.hpp>

namespace tandem::reductions::detail {

/// Of reading or writing a view in pieces of this shape, each in a transfer of its own. It is 0 for
/// a reserved array.
[[nodiscard]] em::Cost price_in_blocks(const tcu::Operand& words, tcu::Shape piece, bool writes,
                                       tcu::Index block);

}  // namespace tandem::reductions::detail
