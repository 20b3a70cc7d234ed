#include <tandem/reductions/bounds/product_graph.hpp>

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace tandem::reductions::detail {

using Value = ProductGraph::Value;

Value ProductGraph::add_input(std::size_t origin) {
  nodes_.push_back({.origin = static_cast<Value>(origin)});
  return static_cast<Value>(nodes_.size() - 1);
}

Value ProductGraph::add_sum(std::span<const Value> terms) {
  const Value sum = add_input(terms.empty() ? none : nodes_[terms.front()].origin);
  for (const Value term : terms) {
    Node& node = nodes_[term];
    if (node.into == none) node.into = sum;
    if (node.origin == none) nodes_[sum].origin = none;
  }
  return sum;
}

Value ProductGraph::continued(Value sum) {
  const Node& node = nodes_[sum];
  const bool is_known = node.known_elsewhere || node.left || node.right || node.into != none;
  return is_known ? add_sum({&sum, 1}) : sum;
}

bool ProductGraph::are_of_two_inputs(Value x, Value y) const {
  return nodes_[x].origin != none && nodes_[y].origin != none &&
         nodes_[x].origin != nodes_[y].origin;
}

void ProductGraph::add_factors(std::span<const Value> left, std::span<const Value> right,
                               std::size_t inner) {
  blocks_.push_back({static_cast<Value>(values_.size()), static_cast<Value>(left.size() / inner),
                     static_cast<Value>(inner), static_cast<Value>(right.size() / inner)});
  for (const Value value : left) nodes_[values_.emplace_back(value)].left = true;
  for (const Value value : right) nodes_[values_.emplace_back(value)].right = true;
}

void ProductGraph::add_results(std::span<const Value> results) {
  for (const Value value : results) nodes_[values_.emplace_back(value)].origin = none;
}

/// Gives each product the coordinates (i, k, j) of a matrix product: its left factor determines
/// (i, k), its right factor (k, j), and its sum (i, j). Products with the same three count as one.
class ProductGraph::Count {
 public:
  Count(const ProductGraph& graph, std::span<const Value> answers)
      : graph_(graph), size_(graph.nodes_.size()), k_(2 * size_), lines_(4 * size_) {
    for (const Block& x : graph.blocks_) {
      for_each(x.rows, x.inner,
               [&](Value i, Value k) { k_.union_set(left(x, i, k), size_ + right(x, k, 0)); });
      for_each(x.inner, x.cols,
               [&](Value k, Value j) { k_.union_set(left(x, 0, k), size_ + right(x, k, j)); });
    }
    find_sums(answers);
    for (const Block& x : graph.blocks_) {
      for_each(x.rows, x.inner, [&](Value i, Value k) { join_i(left(x, i, k), sum(x, i, 0)); });
      for_each(x.inner, x.cols, [&](Value k, Value j) { join_j(right(x, k, j), sum(x, 0, j)); });
      for_each(x.rows, x.cols, [&](Value i, Value j) {
        join_i(left(x, i, 0), sum(x, i, j));
        join_j(right(x, 0, j), sum(x, i, j));
      });
    }
  }

  [[nodiscard]] Counts result() {
    ProductCounts counts{.products = distinct_products(false)};
    for (std::size_t value = 0; value < size_; ++value) {
      const Node& node = graph_.nodes_[value];
      counts.operands += node.left || node.right ? 1 : 0;
      counts.sums += sum_of_[value] == value && first_k_[value] != none ? 1 : 0;
      counts.shared = counts.shared || (node.left && node.right);
    }
    if (!counts.shared) return {counts};

    // In A·Aᵀ a word has one row and one k, whichever factor it is.
    for (std::size_t value = 0; value < size_; ++value) {
      if (!graph_.nodes_[value].left || !graph_.nodes_[value].right) continue;
      k_.union_set(value, size_ + value);
      lines_.union_set(value, 2 * size_ + value);
    }
    return {counts, distinct_products(true) / 2};
  }

 private:
  /// Over the values in one role, and then in another.
  using Classes = boost::disjoint_sets_with_storage<>;

  template <class Visit>
  static void for_each(Value rows, Value cols, const Visit& visit) {
    for (Value row = 0; row < rows; ++row) {
      for (Value col = 0; col < cols; ++col) visit(row, col);
    }
  }
  [[nodiscard]] std::size_t left(const Block& x, Value i, Value k) const {
    return graph_.values_[x.start + i * x.inner + k];
  }
  [[nodiscard]] std::size_t right(const Block& x, Value k, Value j) const {
    return graph_.values_[x.start + x.rows * x.inner + k * x.cols + j];
  }
  [[nodiscard]] std::size_t result(const Block& x, Value i, Value j) const {
    return graph_.values_[x.start + (x.rows + x.cols) * x.inner + i * x.cols + j];
  }
  [[nodiscard]] std::size_t sum(const Block& x, Value i, Value j) const {
    return sum_of_[result(x, i, j)];
  }

  void join_i(std::size_t factor, std::size_t sum) { lines_.union_set(factor, size_ + sum); }
  void join_j(std::size_t factor, std::size_t sum) {
    lines_.union_set(2 * size_ + factor, 3 * size_ + sum);
  }

  /// A sum ends at a value that is an operand or an answer. It may end anywhere else too, and does
  /// where it would meet another that starts with the same k, as the entries of a product do.
  void find_sums(std::span<const Value> answers) {
    first_k_.assign(size_, none);
    for (const Block& x : graph_.blocks_) {
      for_each(x.rows, x.cols, [&](Value i, Value j) {
        Value& first = first_k_[result(x, i, j)];
        if (first == none) first = static_cast<Value>(k_.find_set(left(x, 0, 0)));
      });
    }
    std::vector<bool> ends(size_);
    for (const Value answer : answers) ends[answer] = true;
    sum_of_.resize(size_);
    for (Value value = 0; value < size_; ++value) {  // A value is made after its terms.
      const Node& node = graph_.nodes_[value];
      const bool goes_on = first_k_[value] != none && node.into != none && !node.left &&
                           !node.right && !ends[value] && first_k_[node.into] != first_k_[value];
      sum_of_[value] = goes_on ? node.into : value;
      if (goes_on && first_k_[node.into] == none) first_k_[node.into] = first_k_[value];
    }
    for (std::size_t value = size_; value-- > 0;) sum_of_[value] = sum_of_[sum_of_[value]];
  }

  /// Of the factors of one k: the i of one, and where those are that it multiplies.
  struct Row {
    Value line;
    Value others;
    Value count;
    Value stride;
  };

  void add_rows(const Block& x, Value k, bool mirrored, std::vector<Row>& rows) {
    const Value rights = x.start + x.rows * x.inner + k * x.cols;
    for (Value i = 0; i < x.rows; ++i)
      rows.push_back({static_cast<Value>(lines_.find_set(left(x, i, k))), rights, x.cols, 1});
    for (Value j = 0; mirrored && j < x.cols; ++j) {
      rows.push_back({static_cast<Value>(lines_.find_set(2 * size_ + right(x, k, j))), x.start + k,
                      x.rows, x.inner});
    }
  }

  /// The triples (i, k, j) with i ≠ j. If they are `mirrored`, each has (j, k, i) with it.
  [[nodiscard]] tcu::Count distinct_products(bool mirrored) {
    std::vector<std::array<Value, 3>> columns;  // Each block's k, the block, and its own k.
    for (Value number = 0; const Block& x : graph_.blocks_) {
      for (Value k = 0; k < x.inner; ++k)
        columns.push_back({static_cast<Value>(k_.find_set(left(x, 0, k))), number, k});
      ++number;
    }
    std::sort(columns.begin(), columns.end());
    std::vector<Value> j_of(size_);
    for (std::size_t value = 0; value < size_; ++value)
      j_of[value] =
          static_cast<Value>(lines_.find_set((graph_.nodes_[value].right ? 2 * size_ : 0) + value));

    tcu::Count products = 0;
    std::vector<Value> last_seen(4 * size_, none);  // For each j, the last (i, k) that it met.
    Value pair = 0;
    std::vector<Row> rows;
    for (auto column = columns.begin(); column != columns.end(); rows.clear()) {
      for (const Value k = (*column)[0]; column != columns.end() && (*column)[0] == k; ++column)
        add_rows(graph_.blocks_[(*column)[1]], (*column)[2], mirrored, rows);
      std::ranges::sort(rows, {}, &Row::line);
      for (Value before = none; const auto& [i, others, count, stride] : rows) {
        if (std::exchange(before, i) != i) last_seen[i] = ++pair;
        for (Value n = 0; n < count; ++n) {
          const Value j = j_of[graph_.values_[others + n * stride]];
          products += std::exchange(last_seen[j], pair) != pair ? 1 : 0;
        }
      }
    }
    return products;
  }

  const ProductGraph& graph_;
  std::size_t size_;
  Classes k_;
  /// The i of the left factors and of the sums, and then the j of the right factors and of the
  /// sums.
  Classes lines_;
  std::vector<Value> first_k_;
  std::vector<Value> sum_of_;
};

ProductGraph::Counts ProductGraph::count(std::span<const Value> answers) const {
  return Count(*this, answers).result();
}

}  // namespace tandem::reductions::detail
