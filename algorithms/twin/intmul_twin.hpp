// Long multiplication for both machines.
//
// Computes  a·b, exactly, for signed integers.
// Needs     What intmul needs.
// Idea      Hold a block of the product's sums, in rows of √m. The sum in row i and column j gets
//           a[i√m + v]·b[first + j − v] for every v. That is a matrix product of two overlapping
//           views, each of a window of one factor, so a call needs only 2√m new digits. The windows
//           slide as v grows. Carry before the sums are written.
// Cost      About 2Dd/H + 2(D + d) I/Os for D and d digits and a block of H sums, where H = m at
//           M = 3m. The weak time is that of intmul, and of sliding the windows.
#pragma once

#include <tandem/algorithms/blocks/digits.hpp>
#include <tandem/algorithms/twin/held_products.hpp>

namespace tandem::algorithms {

namespace detail {

/// Consecutive digits of a number, in internal memory. Those beyond its ends are 0.
class DigitWindow {
 public:
  /// From one place to the next it keeps `overlap` digits, and takes at most `span` new ones.
  DigitWindow(tcu::Machine& machine, const Digits& number, tcu::Index overlap, tcu::Index span)
      : machine_(machine),
        number_(number),
        overlap_(overlap),
        words_(machine, {1, overlap + span}, true) {}

  /// The digits from `first` on, `span` more than the overlap. If it slides, it was a full span
  /// further back before.
  [[nodiscard]] Digits at(tcu::Index first, tcu::Index span, bool slides) const {
    using tcu::all, tcu::Index;
    const Index kept = slides ? overlap_ : 0;
    const Index end = overlap_ + span;
    const Index from = std::clamp(-first, kept, end);
    const Index to = std::clamp(number_.cols() - first, from, end);
    machine_.copy(words_(all, {words_.cols() - kept, words_.cols()}), words_(all, {0, kept}));
    machine_.fill(0, words_(all, {kept, from}));
    if (from < to) machine_.copy(number_(all, {first + from, first + to}), words_(all, {from, to}));
    machine_.fill(0, words_(all, {to, end}));
    return words_;
  }

 private:
  tcu::Machine& machine_;
  Digits number_;
  tcu::Index overlap_;
  tcu::Array<tcu::Integer> words_;
};

/// How intmul_twin divides its memory, which is about twice the sums and twice the span.
struct DigitRooms {
  DigitRooms(const Budget& budget, tcu::Index digits) {
    const tcu::Index side = budget.side;
    call_rows = budget.pairs ? round_down(budget.words / 16 / side, side) : budget.words;
    const tcu::Index half = (budget.words - (budget.pairs ? 2 * call_rows * side : 0) - 1) / 2;
    const tcu::Index room = half - std::clamp(half / 8, side, 64 * side);
    sums = std::min(round_down(room, room < budget.tile() ? side : budget.tile()),
                    tcu::round_up(digits, side));
    span = round_down(std::min(half - sums, digits + budget.depth()), budget.depth());
  }

  tcu::Index sums;
  /// How far the windows slide at a time.
  tcu::Index span;
  /// The most that the scratch has room for.
  tcu::Index call_rows;
};

/// Adds to the block `sums`, whose first is sum number `first`, all terms of a·b.
inline void add_digit_products(tcu::Machine& machine, const Budget& budget, const DigitRooms& rooms,
                               const Digits& a, const Digits& b, tcu::Index first,
                               const Digits& sums) {
  using tcu::all, tcu::Index, tcu::Range;
  const Index side = budget.side;
  const DigitWindow of_a(machine, a, sums.size() - side, rooms.span);
  const DigitWindow of_b(machine, b.reversed(), side - 1, rooms.span);
  const Range terms{std::max(first + 1 - b.cols(), side - sums.size()),
                    std::min(first + side, a.cols())};

  // The window of a is over an end of a for a few slides, and that of b only in the first and last.
  std::vector<Index> ends;
  for (Index v = -sums.size(); v <= 0; v += rooms.span) ends.insert(ends.end(), {v, a.cols() + v});
  for (const Range part : machine.tiles(terms, rooms.span, tcu::steady().changing_at(ends))) {
    const Index v = part.begin;
    const bool slides = v > terms.begin;
    const Digits left =
        of_a.at(v, part.size(), slides).strided(0, {sums.rows(), part.size()}, {side, 1});
    const Digits right = of_b.at(b.cols() - first - side + v, part.size(), slides)
                             .strided(side - 1, {part.size(), side}, {1, -1});
    for (const Range k : tcu::Tiles(part.size(), budget.depth())) {
      // The other rows have only zeros.
      const Range rows{tcu::ceil_div(std::max<Index>(1 - v - k.end, 0), side),
                       std::min(sums.rows(), tcu::ceil_div(a.cols() - v - k.begin, side))};
      for (const Range i : machine.tiles(rows, rooms.call_rows, tcu::alike))
        HeldProducts<tcu::Integer>(machine, budget).add(left(i, k), right(k, all), sums(i, all));
    }
  }
}

}  // namespace detail

/// `product` gets a.cols() + b.cols() digits.
inline void intmul_twin(tcu::Machine& machine, Digits a, Digits b, const Digits& product,
                        int digit_bits, const TwinSettings& settings) {
  using tcu::all, tcu::Index;
  detail::check_digits(a, b, product, digit_bits);
  if (a.cols() < b.cols()) std::swap(a, b);  // The longer fills the rows of the calls.
  const detail::Budget budget(machine.side(), settings, 8);
  const detail::DigitRooms rooms(budget, product.cols());

  const auto held = machine.reserve<tcu::Integer>({1, 1 + rooms.sums});
  machine.store(0, held.col(0));
  // A block's terms grow by its length, so the short last slide recurs.
  const tcu::Trend blocks = tcu::steady(1)
                                .changing_at({a.cols(), b.cols()})
                                .in_groups_of(2 * rooms.span / std::gcd(rooms.span, rooms.sums));
  for (const tcu::Range k : machine.tiles({0, product.cols()}, rooms.sums, blocks)) {
    const Digits sums =
        held.strided(1, {tcu::ceil_div(k.size(), budget.side), budget.side}, {budget.side, 1});
    machine.fill(0, sums);
    detail::add_digit_products(machine, budget, rooms, a, b, k.begin, sums);
    detail::carry_block(machine, held, product(all, k), digit_bits);
  }
}

}  // namespace tandem::algorithms
