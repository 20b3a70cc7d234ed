#include <tandem/tcu/instructions/overlap.hpp>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <optional>
#include <vector>

namespace tandem::tcu {
namespace {

/// `count` runs of `length` consecutive words, whose starts are `pitch` apart.
struct Runs {
  Index first;
  Index length;
  Index count;
  Index pitch;
};

std::optional<Runs> as_runs(const Operand& x) {
  if (x.rows() > 1 && x.cols() > 1 && x.evenly_spaced()) return as_runs(x.reshaped({1, x.size()}));
  Runs runs{x.extent().begin, 1, 1, 0};
  for (const auto& [count, stride] : {std::pair{x.rows(), std::abs(x.strides().row)},
                                      std::pair{x.cols(), std::abs(x.strides().col)}}) {
    if (stride == 1) {
      runs.length += count - 1;
    } else if (stride > 1) {
      if (runs.count > 1) return std::nullopt;
      runs.count = count;
      runs.pitch = stride;
    }
  }
  return runs;
}

Index floor_div(Index x, Index y) { return x / y - (x % y < 0 ? 1 : 0); }

// Run i of x meets run j of y when -x.length < gap + (i - j)·pitch < y.length.
bool runs_meet(const Runs& x, const Runs& y, Index pitch) {
  const Index gap = x.first - y.first;
  const Index least = std::max(floor_div(-x.length - gap, pitch) + 1, 1 - y.count);
  const Index most = std::min(floor_div(y.length - gap - 1, pitch), x.count - 1);
  return least <= most;
}

bool entries_meet(const Operand& smaller, const Operand& larger) {
  std::vector<Index> addresses;
  for (Index i = 0; i < smaller.size(); ++i) addresses.push_back(smaller.address_of_entry(i));
  std::sort(addresses.begin(), addresses.end());
  for (Index i = 0; i < larger.size(); ++i) {
    if (std::binary_search(addresses.begin(), addresses.end(), larger.address_of_entry(i))) {
      return true;
    }
  }
  return false;
}

/// Nothing where only a comparison of all entries could tell.
std::optional<bool> overlap_by_rule(const Operand& x, const Operand& y) {
  if (x.array() != y.array() || x.empty() || y.empty()) return false;
  if (x.extent().end <= y.extent().begin || y.extent().end <= x.extent().begin) return false;

  const auto p = as_runs(x);
  const auto q = as_runs(y);
  if (p && q && (p->count == 1 || q->count == 1 || p->pitch == q->pitch)) {
    return runs_meet(*p, *q, std::max({p->pitch, q->pitch, Index{1}}));
  }
  return std::nullopt;
}

}  // namespace

bool surely_apart(const Operand& x, const Operand& y) { return overlap_by_rule(x, y) == false; }

bool overlap(const Operand& x, const Operand& y) {
  if (const std::optional<bool> known = overlap_by_rule(x, y)) return *known;
  return x.size() < y.size() ? entries_meet(x, y) : entries_meet(y, x);
}

bool repeats_a_word(const Operand& x) {
  if (x.empty()) return false;
  const Index down = std::abs(x.strides().row);
  const Index across = std::abs(x.strides().col);
  if (down == 0 || across == 0) return (down == 0 && x.rows() > 1) || (across == 0 && x.cols() > 1);
  if (across == 1 && down >= x.cols()) return false;  // Most views, and no division.
  // The nearest repeat lies across/g rows and down/g columns away.
  const Index g = std::gcd(down, across);
  return across / g < x.rows() && down / g < x.cols();
}

std::optional<Operand> detail::distinct_words(const Operand& x) {
  if (x.empty()) return x;
  const Operand y = std::abs(x.strides().row) < std::abs(x.strides().col) ? x.transposed() : x;
  const Index outer = std::abs(y.strides().row);
  const Index inner = std::abs(y.strides().col);
  const Range extent = y.extent();
  const auto one_row = [&](Index spacing) {
    return Operand(y.array(), extent.begin, {1, (extent.size() - 1) / spacing + 1}, {0, spacing});
  };
  if (inner == 0) return one_row(std::max<Index>(outer, 1));
  if (outer <= y.cols() * inner && outer % inner == 0) return one_row(inner);
  if (outer <= (y.cols() - 1) * inner) return std::nullopt;
  return Operand(y.array(), extent.begin, y.shape(), {outer, inner});
}

Index detail::independent_steps(Index steps, Index gap, Index read_stride, Index write_stride) {
  const auto [read_from, read_to] = std::minmax({gap, gap + (steps - 1) * read_stride});
  const auto [write_from, write_to] = std::minmax({Index{0}, (steps - 1) * write_stride});
  if (read_to < write_from || write_to < read_from) return steps;
  if (write_stride == 0) return 1;
  if (gap % write_stride != 0) return read_stride % write_stride == 0 ? steps : 1;
  const Index position = gap / write_stride;  // Of the first word read, among those written.
  if (read_stride == 0) return position + 1;
  if (read_stride != write_stride) return 1;
  return position < 0 ? -position : steps;
}

}  // namespace tandem::tcu
