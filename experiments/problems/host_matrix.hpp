#pragma once

#include <tandem/tcu/machine.hpp>

#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace tandem::experiments {

/// An input matrix outside any machine. A generated one is a function, and takes no memory.
template <tcu::Word T>
struct HostMatrix {
  tcu::Shape shape;
  std::function<T(tcu::Index, tcu::Index)> entry;
  /// If it is set, it gives row i as `entry` does, and is quicker.
  std::function<void(tcu::Index i, std::span<T>)> whole_row{};

  /// From its entries, row by row. Copies of the result share them.
  static HostMatrix of(tcu::Shape shape, std::vector<T> words) {
    return {shape, [cols = shape.cols, shared = std::make_shared<std::vector<T>>(std::move(words))](
                       tcu::Index row, tcu::Index col) {
              return (*shared)[static_cast<std::size_t>(row * cols + col)];
            }};
  }

  [[nodiscard]] std::vector<T> row(tcu::Index i) const {
    std::vector<T> words(static_cast<std::size_t>(shape.cols));
    if (whole_row) whole_row(i, words);
    for (tcu::Index j = 0; !whole_row && j < shape.cols; ++j)
      words[static_cast<std::size_t>(j)] = entry(i, j);
    return words;
  }

  [[nodiscard]] HostMatrix part(tcu::Range rows, tcu::Range cols) const {
    if (shape == tcu::Shape{rows.size(), cols.size()}) return *this;
    return {{rows.size(), cols.size()}, [entry = entry, rows, cols](tcu::Index i, tcu::Index j) {
              return entry(rows.begin + i, cols.begin + j);
            }};
  }

  [[nodiscard]] HostMatrix transposed() const {
    return {{shape.cols, shape.rows},
            [entry = entry](tcu::Index i, tcu::Index j) { return entry(j, i); }};
  }

  /// A vector as one row, whichever way it stands.
  [[nodiscard]] HostMatrix as_row() const { return shape.rows == 1 ? *this : transposed(); }

  [[nodiscard]] tcu::Array<T> placed_on(tcu::Machine& machine) const {
    auto array = machine.allocate<T>(shape);
    const bool by_rows =
        whole_row && machine.holds_data() && shape.cols >= 256 && shape.cols <= 1 << 16;
    for (tcu::Index i = 0; by_rows && i < shape.rows; ++i) machine.place<T>(row(i), array.row(i));
    if (!by_rows) machine.place(entry, array);
    return array;
  }
};

}  // namespace tandem::experiments
