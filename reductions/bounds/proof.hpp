// How a lower bound is known to be true. docs/theory/proofs.md says what each kind leaves open.
#pragma once

#include <string_view>

namespace tandem::reductions {

enum class Proof {
  /// It is argued in the manual, or wherever the bound's reference says.
  paper,
  /// It is a theorem of reductions/proofs/, and the tests hold its values to those of Coq.
  machine_checked,
  /// It is taken from a publication.
  published,
};

/// As in the record.
[[nodiscard]] constexpr std::string_view name_of(Proof proof) {
  return proof == Proof::machine_checked ? "machine-checked"
         : proof == Proof::published     ? "published"
                                         : "paper";
}

}  // namespace tandem::reductions
