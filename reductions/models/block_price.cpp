#include <tandem/reductions/models/block_price.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace tandem::reductions::detail {
namespace {

struct Blocks {
  tcu::Count touched = 0;
  tcu::Count whole = 0;

  void add(const Blocks& more, tcu::Count times = 1) {
    touched = tcu::exact_sum(touched, tcu::exact_product(more.touched, times));
    whole = tcu::exact_sum(whole, tcu::exact_product(more.whole, times));
  }
};

/// The sum of `term(k)` for k below `count`, where term k lies k·`step` words on. Terms that lie
/// alike in their blocks are equal, but for the two ends, which may meet the array's last block.
template <class Term>
Blocks periodic_sum(tcu::Index count, tcu::Index step, tcu::Index block, const Term& term) {
  Blocks sum = term(0);
  if (count == 1) return sum;
  sum.add(term(count - 1));
  const tcu::Index period = block / std::gcd(block, step);
  for (tcu::Index k = 1; k <= std::min(period, count - 2); ++k)
    sum.add(term(k), tcu::ceil_div(count - 1 - k, period));
  return sum;
}

/// Those that lie among the consecutive `words` of an array of `size`.
tcu::Count whole_blocks(tcu::Range words, tcu::Index size, tcu::Index block) {
  const tcu::Index end = words.end / block + (words.end == size && size % block > 1 ? 1 : 0);
  return std::max<tcu::Index>(end - tcu::ceil_div(words.begin, block), 0);
}

/// For a view whose rows and columns interleave.
Blocks blocks_one_by_one(const tcu::Operand& x, tcu::Index block) {
  std::vector<tcu::Index> addresses;
  for (tcu::Index k = 0; k < x.size(); ++k) addresses.push_back(x.address_of_entry(k));
  std::sort(addresses.begin(), addresses.end());
  addresses.erase(std::unique(addresses.begin(), addresses.end()), addresses.end());
  Blocks found;
  for (std::size_t k = 0, first = 0; k < addresses.size(); ++k) {
    if (k == 0 || addresses[k] / block != addresses[k - 1] / block) ++found.touched;
    if (k + 1 < addresses.size() && addresses[k + 1] == addresses[k] + 1) continue;
    found.whole += whole_blocks({addresses[first], addresses[k] + 1}, x.array().words, block);
    first = k + 1;
  }
  return found;
}

Blocks blocks_in(const tcu::Operand& view, tcu::Index block) {
  const std::optional<tcu::Operand> rising = tcu::detail::distinct_words(view);
  if (!rising) return blocks_one_by_one(view, block);
  const tcu::Operand& x = *rising;
  return periodic_sum(x.rows(), x.strides().row, block, [&](tcu::Index row) {
    const tcu::Range words{x.address(row, 0), x.address(row, x.cols() - 1) + 1};
    Blocks found{std::min(x.cols(), (words.end - 1) / block - words.begin / block + 1)};
    if (words.size() == x.cols()) found.whole = whole_blocks(words, x.array().words, block);
    if (row == 0 || x.address(row - 1, x.cols() - 1) / block != words.begin / block) return found;
    // The row before has touched its first block. With B = 2 the two rows then fill it.
    return Blocks{found.touched - 1, found.whole + (block == 2 ? 1 : 0)};
  });
}

}  // namespace

em::Cost price_in_blocks(const tcu::Operand& words, tcu::Shape piece, bool writes,
                         tcu::Index block) {
  if (words.array().reserved || words.empty()) return {};
  const auto in_pieces = [block](tcu::Index length, tcu::Index width, tcu::Index stride,
                                 const auto& blocks_of) {
    const tcu::Index step = width < length ? width * stride : 0;
    return periodic_sum(tcu::ceil_div(length, width), step, block, [&](tcu::Index k) {
      return blocks_of(tcu::Range{k * width, k * width + std::min(width, length - k * width)});
    });
  };
  const auto [touched, whole] =
      in_pieces(words.rows(), piece.rows, words.strides().row, [&](tcu::Range rows) {
        return in_pieces(words.cols(), piece.cols, words.strides().col, [&](tcu::Range cols) {
          return blocks_in(words.slice(rows, cols), block);
        });
      });
  return writes ? em::Cost{touched - whole, touched} : em::Cost{touched};
}

}  // namespace tandem::reductions::detail
