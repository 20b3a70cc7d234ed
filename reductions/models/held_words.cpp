#include <tandem/reductions/models/held_words.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

#include <algorithm>

namespace tandem::reductions::detail {
namespace {

/// The row and the column of `words` that an address lies in, if it is one of theirs.
std::optional<tcu::Shape> position_in(const tcu::Operand& words, tcu::Index address) {
  const auto [down, across] = words.strides();
  const tcu::Index distance = address - words.offset();
  if (distance <= 0) return distance == 0 ? std::optional(tcu::Shape{}) : std::nullopt;
  const tcu::Index row = down > 0 ? distance / down : 0;
  const tcu::Index rest = distance - row * down;
  const tcu::Index col = across > 1 ? rest / across : rest;
  if (row >= words.rows() || col >= words.cols() || col * across != rest) return std::nullopt;
  return tcu::Shape{row, col};
}

/// `x` as a view of the hold's copy. Its first entry and the two beside it fix that view, and its
/// other corners tell whether it stays inside.
std::optional<tcu::Operand> in_copy_of(const HeldWords::Entry& hold, const tcu::Operand& x) {
  const tcu::Operand& words = hold.words;
  const auto first = position_in(words, x.offset());
  if (!first) return std::nullopt;
  const auto below = position_in(words, x.address(1, 0));
  const auto beside = position_in(words, x.address(0, 1));
  if (!below || !beside) return std::nullopt;
  const auto stays_inside = [&](tcu::Index tcu::Shape::*axis) {
    const tcu::Index start = *first.*axis;
    const tcu::Index down = (*below.*axis - start) * (x.rows() - 1);
    const tcu::Index across = (*beside.*axis - start) * (x.cols() - 1);
    const auto [least, most] = std::minmax({tcu::Index{0}, down, across, down + across});
    return start + least >= 0 && start + most < words.shape().*axis;
  };
  if (!stays_inside(&tcu::Shape::rows) || !stays_inside(&tcu::Shape::cols)) return std::nullopt;
  const auto packed = [&](tcu::Shape at) { return at.rows * words.cols() + at.cols; };
  const tcu::Index offset = packed(*first);
  return hold.copy.strided(offset, x.shape(), {packed(*below) - offset, packed(*beside) - offset});
}

bool serves(const HeldWords::Entry& hold, const tcu::Operand& x, bool writes) {
  return hold.words.array().serial == x.array().serial &&
         !(writes && hold.use == tcu::HeldFor::reading);
}

}  // namespace

std::optional<tcu::Operand> HeldWords::words_for(const tcu::Hold& hold) const {
  const bool writes = hold.use != tcu::HeldFor::reading;
  for (const Entry& outer : entries_) {
    if (hold.words.comes_from_hold() && serves(outer, hold.words, writes) &&
        in_copy_of(outer, hold.words))
      return std::nullopt;
  }
  require_current(hold.words, writes);
  return tcu::detail::distinct_words(hold.words);
}

std::uint64_t HeldWords::add(const tcu::Operand& words, tcu::HeldFor use,
                             const tcu::ArrayId& copy) {
  entries_.push_back({words, use, {copy, 0, words.shape(), {words.cols(), 1}}});
  return copy.serial;
}

HeldWords::Entry HeldWords::remove(std::uint64_t hold) {
  const auto found = std::find_if(entries_.begin(), entries_.end(),
                                  [hold](const Entry& x) { return x.copy.array().serial == hold; });
  if (found == entries_.end()) throw tcu::IllegalInstruction("hold: this machine has no such hold");
  const Entry entry = *found;
  entries_.erase(found);
  return entry;
}

void HeldWords::require_current(const tcu::Operand& outside, bool writes) const {
  for (const Entry& hold : entries_) {
    const bool is_only_read = hold.use == tcu::HeldFor::reading;
    if ((is_only_read && !writes) || !overlap(hold.words, outside)) continue;
    throw tcu::IllegalInstruction(
        is_only_read ? "hold: words that are held for reading cannot be written; hold them for "
                       "updating, or end the hold first"
                     : "hold: words that are held for writing are out of date in external memory; "
                       "use a part of the view that hold gave, or end the hold first");
  }
}

void HeldWords::redirect(tcu::Operand& x, bool writes) {
  const auto is_of_its_array = [&](const Entry& hold) { return serves(hold, x, false); };
  if (std::ranges::none_of(entries_, is_of_its_array) || x.empty()) return;
  const auto meets_it = [&](const Entry& hold) { return overlap(hold.words, x); };
  if (x.keeps_clear_of_holds() && std::ranges::none_of(entries_, meets_it)) return;
  if (!x.comes_from_hold()) ++priced_by_position_;
  for (const Entry& hold : entries_) {
    if (!serves(hold, x, writes)) continue;
    if (are_same_words(hold.words, x)) {
      x = hold.copy;
      return;
    }
    if (const std::optional<tcu::Operand> inside = in_copy_of(hold, x)) {
      x = *inside;
      return;
    }
  }
  ++priced_by_position_;
  require_current(x, writes);
}

void HeldWords::redirect(tcu::Multiply& x) {
  redirect(x.a, false);
  redirect(x.b, false);
  redirect(x.c, true);
}

void HeldWords::redirect(tcu::Map& x) {
  if (entries_.empty()) return;
  for (std::size_t k = 0; k < x.inputs.size(); ++k) redirect(inputs_[k] = x.inputs[k], false);
  x.inputs = std::span(inputs_).first(x.inputs.size());
  redirect(x.output, true);
}

void HeldWords::redirect(tcu::Fold& x) {
  redirect(x.input, false);
  redirect(x.output, true);
}

void HeldWords::redirect(tcu::Gather& x) {
  redirect(x.source, false);
  redirect(x.indices, false);
  redirect(x.output, true);
}

void HeldWords::redirect(tcu::Scatter& x) {
  redirect(x.values, false);
  redirect(x.indices, false);
  redirect(x.target, true);
}

}  // namespace tandem::reductions::detail
