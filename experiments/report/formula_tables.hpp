#pragma once

#include <tandem/experiments/report/document.hpp>
#include <tandem/experiments/report/lines.hpp>
#include <tandem/experiments/sweep/results.hpp>

namespace tandem::experiments::detail {

/// The exact costs of each variant of `rows` that has any. They are counted anew with `catalogue`,
/// so a variant is left out, with a warning, if one of its rows disagrees with them.
[[nodiscard]] Chapter formula_chapter(const Catalogue& catalogue, const Runs& rows,
                                      const Note& warn);

}  // namespace tandem::experiments::detail
