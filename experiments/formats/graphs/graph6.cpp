// McKay's graph6, sparse6 and digraph6. Each character is 63 plus six bits, the highest first.
#include <tandem/experiments/formats/graphs/readers.hpp>

#include <algorithm>
#include <bit>

namespace tandem::experiments {
namespace {

class SixBits {
 public:
  explicit SixBits(std::string_view text) : text_(text) {}

  [[nodiscard]] tcu::Count left() const { return 6 * std::ssize(text_) - at_; }

  /// Those past the end are zeros.
  tcu::Index take(int bits) {
    tcu::Index number = 0;
    for (; bits > 0; --bits, ++at_) {
      const int six = left() > 0 ? text_[static_cast<std::size_t>(at_ / 6)] - 63 : 0;
      number = 2 * number + (six >> (5 - at_ % 6) & 1);
    }
    return number;
  }

 private:
  std::string_view text_;
  tcu::Count at_ = 0;
};

// Each step is a bit, which moves on to the next vertex, and a number: a later vertex to jump to,
// or else a neighbour.
void read_sparse6(SixBits& bits, Edges& edges) {
  const auto width = static_cast<int>(
      std::bit_width(static_cast<std::uint64_t>(std::max<tcu::Index>(edges.vertices, 2) - 1)));
  for (tcu::Index vertex = 0; bits.left() > width;) {
    vertex += bits.take(1);
    const tcu::Index other = bits.take(width);
    if (std::max(vertex, other) >= edges.vertices) return;
    if (other <= vertex) edges.pairs.emplace_back(other, vertex);
    vertex = std::max(vertex, other);
  }
}

void read_dense6(SixBits& bits, Edges& edges) {
  for (tcu::Index from = 0; from < edges.vertices; ++from) {
    for (tcu::Index to = 0; to < (edges.directed ? edges.vertices : from); ++to) {
      if (bits.take(1) == 1) edges.pairs.emplace_back(from, to);
    }
  }
}

}  // namespace

Edges read_graph6(TextFile& file) {
  std::string_view text = file.next_line().value_or("");
  if (text.starts_with(">>") && text.find("<<") != std::string_view::npos)
    text.remove_prefix(text.find("<<") + 2);
  if (text.empty()) text = file.next_line().value_or("");
  const bool is_sparse = text.starts_with(':');
  Edges edges;
  edges.directed = text.starts_with('&');
  edges.direction = Edges::Direction::declared;
  edges.format = is_sparse ? "sparse6" : edges.directed ? "digraph6" : "graph6";
  if (is_sparse || edges.directed) text.remove_prefix(1);
  if (text.empty() || !std::ranges::all_of(text, [](char c) { return c >= '?' && c <= '~'; }))
    file.fail(
        "graph6 has only the characters from ? to ~; correct it, or give another --input-format");
  if (file.next_line()) file.fail("a second graph starts here; save each in a file of its own");

  const std::size_t marks = text.starts_with("~~") ? 2 : text.starts_with('~') ? 1 : 0;
  SixBits bits(text.substr(marks));
  const tcu::Index n = edges.vertices = bits.take(marks == 2 ? 36 : marks == 1 ? 18 : 6);
  const tcu::Index side = std::min<tcu::Index>(n, 1 << 30);
  const tcu::Count pairs = edges.directed ? side * side : side * (side - 1) / 2;
  if (bits.left() < 0 || (!is_sparse && bits.left() / 6 != (pairs + 5) / 6))
    file.fail("this line has the wrong length for {} of {} vertices; get the whole file",
              edges.format, n);
  is_sparse ? read_sparse6(bits, edges) : read_dense6(bits, edges);
  return edges;
}

}  // namespace tandem::experiments
