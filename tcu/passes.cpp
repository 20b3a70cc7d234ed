#include <tandem/tcu/passes.hpp>

#include <exception>
#include <numeric>
#include <utility>

namespace tandem::tcu::detail {
namespace {

constexpr int highest_degree = 4;

Index passes_of(Range range, Index width, const Trend& trend) {
  if (width < 1)
    throw IllegalInstruction("cannot cut a range into tiles of " + std::to_string(width));
  if (trend.degree < 0 || trend.degree > highest_degree || trend.period < 1)
    throw IllegalInstruction("a loop's trend needs a degree from 0 to 4, and groups of 1 or more");
  return range.end > range.begin ? ceil_div(range.size(), width) : 0;
}

[[noreturn]] void refuse_trend() {
  throw IllegalInstruction(
      "the passes of a loop do not cost what its mark promises; use a higher degree, name where it "
      "changes, or drop the mark");
}

}  // namespace

PassCounter::PassCounter(Backend& machine, Range range, Index width, const Trend& trend)
    : machine_(machine),
      range_(range),
      width_(width),
      trend_(trend),
      count_(passes_of(range, width, trend)) {
  const Index block = count_ > 1 ? Meter::block_of(machine) : 0;
  if (block > 1 && trend.moves_evenly && !trend.resizes) {
    // So many passes further on, every operand lies in its blocks as it did.
    const Index period = block / std::gcd(block, width);
    follows_blocks_ = period / std::gcd(period, trend.period) < count_ / trend.period;
    if (follows_blocks_) trend_.period = std::lcm(trend.period, period);
  }
  if (block > 0) turn();
}

PassCounter::~PassCounter() noexcept(false) {  // NOLINT(bugprone-exception-escape)
  if (expected_ && std::uncaught_exceptions() == exceptions_)
    throw IllegalInstruction(
        "a marked loop was left early; give it its true end, or drop the mark");
}

/// The first passes from `pass` on to which the promise applies, without a break between them.
Range PassCounter::stretch_from(Index pass) const {
  // Either end may write an array's last block, which is short and so costs less.
  if (!trend_.has_ends && follows_blocks_) return {std::max<Index>(pass, 1), count_ - 1};
  if (!trend_.has_ends) return {pass, range_.size() / width_};
  const Index margin = std::min(trend_.period, count_ / 2);
  Range stretch{std::max(pass, 1 + margin), count_ - 1 - margin};
  for (const Index index : trend_.breaks) {
    if (index < range_.begin || index >= range_.end) continue;
    const Index tile = (index - range_.begin) / width_;
    if (tile - margin > stretch.begin) {
      stretch.end = std::min(stretch.end, tile - margin);
    } else if (tile + margin >= stretch.begin) {
      return stretch_from(tile + margin + 1);
    }
  }
  return stretch;
}

/// One sample more than the polynomial needs catches most false promises without data too. The
/// plainest loops go without it, since they are the ones that are nested deeply.
bool PassCounter::has_all_samples() const {
  const bool is_plain = trend_.degree == 0 && !trend_.has_ends;
  if (is_plain && differences_.size() == 1) return !differences_[0].has_phases();
  return std::ssize(differences_) == trend_.degree + 2;
}

void PassCounter::take_sample(Bill bill) {
  for (Bill& difference : differences_) {
    Bill higher = bill;
    higher.add(difference, -1);
    difference = std::exchange(bill, higher);
  }
  differences_.push_back(std::move(bill));
  if (std::ssize(differences_) <= trend_.degree + 1 || differences_.back().is_zero()) return;
  // Passes may well have phases of their own names. Those are executed one by one.
  if (!differences_.back().has_phases()) refuse_trend();
  differences_.clear();
}

/// Newton's formula: the difference of order j counts C(groups + j, j + 1) times.
Bill PassCounter::sum_of_next(Index groups) const {
  Bill sum;
  WideCount times = 1;
  for (WideCount j = 0; const Bill& difference : differences_) {
    // Past this a sum overflows anyway, unless the difference is 0.
    const bool is_huge = static_cast<double>(times) * static_cast<double>(groups) > 0x1p122;
    times = is_huge ? WideCount{1} << 122 : times * (groups + j) / (j + 1);
    sum.add(difference, times);
    ++j;
  }
  return sum;
}

void PassCounter::end_metering() {
  std::optional<Bill> bill = meter_->read();
  const bool is_sample = bill && (!trend_.resizes || meter_->saw_linear_prices());
  const WideCount peak = meter_->peak();
  meter_.reset();
  if (const std::optional<Bill> expected = std::exchange(expected_, std::nullopt)) {
    if (bill) bill->add(*expected, -1);
    if (!is_sample || !bill->is_zero() || peak > peak_) refuse_trend();
  } else if (is_sample) {
    if (std::exchange(peak_, peak) != peak) differences_.clear();
    take_sample(std::move(*bill));
  } else {
    differences_.clear();
  }
}

void PassCounter::turn() {
  if (meter_) end_metering();
  const Index period = trend_.period;
  if (!differences_.empty() && (has_all_samples() || stretch_end_ - at_ < period)) {
    const Index groups = (stretch_end_ - at_) / period;
    const Bill rest = sum_of_next(groups);
    differences_.clear();
    if (groups > 0 && machine_.holds_data()) {
      expected_ = rest;
      exceptions_ = std::uncaught_exceptions();
      turn_ = at_ + groups * period;
      meter_.emplace(machine_, follows_blocks_);
      return;
    }
    if (groups > 0) Meter::book(machine_, rest);
    at_ += groups * period;
  }
  if (differences_.empty()) {
    Range stretch = stretch_from(at_);
    while (stretch.size() > 0 && stretch.size() / period < trend_.degree + 2)
      stretch = stretch_from(stretch.end);
    stretch_end_ = stretch.end;
    turn_ = stretch.size() > 0 ? stretch.begin : -1;
    if (turn_ != at_) return;
  }
  turn_ = at_ + period;
  meter_.emplace(machine_, follows_blocks_);
}

}  // namespace tandem::tcu::detail
