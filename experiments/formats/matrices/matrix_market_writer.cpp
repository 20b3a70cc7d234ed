#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace tandem::experiments {
namespace {

using tcu::Index;

void write_banner(std::ostream& out, const char* layout, tcu::WordType word) {
  out << fmt::format("%%MatrixMarket matrix {} {} general\n", layout,
                     word == tcu::WordType::complex128 ? "complex"
                     : word == tcu::WordType::int64    ? "integer"
                                                       : "real");
}

void write_names(std::ostream& out, std::span<const std::string> names) {
  for (std::size_t k = 0; k < names.size(); ++k) {
    out << fmt::format("% vertex {}: {}\n", k + 1, printable(names[k]));
  }
}

template <tcu::Word T>
void write_value(std::ostream& out, T word) {
  if constexpr (std::same_as<T, tcu::Complex>) {
    out << fmt::format("{} {}\n", word.real(), word.imag());
  } else {
    out << fmt::format("{}\n", word);
  }
}

template <tcu::Word T>
void write_columns(std::ostream& out, tcu::Machine& machine, const tcu::View<T>& matrix) {
  out << fmt::format("{} {}\n", matrix.rows(), matrix.cols());
  tcu::for_each_panel({matrix.cols(), matrix.rows()}, [&](tcu::Range cols, tcu::Range rows) {
    const std::vector<T> words = machine.inspect(matrix(rows, cols));
    for (Index j = 0; j < cols.size(); ++j) {
      for (Index i = 0; i < rows.size(); ++i)
        write_value(out, words[static_cast<std::size_t>(i * cols.size() + j)]);
    }
  });
}

}  // namespace

void write_array(std::ostream& out, tcu::Machine& machine, const tcu::Operand& matrix) {
  write_banner(out, "array", matrix.type());
  tcu::with_word_type(matrix.type(),
                      [&]<tcu::Word T>(T) { write_columns(out, machine, tcu::View<T>(matrix)); });
}

void write_coordinates(std::ostream& out, tcu::Machine& machine, tcu::Shape shape,
                       const tcu::View<tcu::Integer>& rows, const tcu::View<tcu::Integer>& cols,
                       const tcu::Operand& values) {
  const std::vector<Index> i = machine.inspect(rows);
  const std::vector<Index> j = machine.inspect(cols);
  std::vector<std::size_t> order(i.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return std::pair(i[k], j[k]); });

  write_banner(out, "coordinate", values.type());
  out << fmt::format("{} {} {}\n", shape.rows, shape.cols, order.size());
  tcu::with_word_type(values.type(), [&]<tcu::Word T>(T) {
    const std::vector<T> words = machine.inspect(tcu::View<T>(values));
    for (const std::size_t k : order) {
      out << fmt::format("{} {} ", i[k] + 1, j[k] + 1);
      write_value(out, words[k]);
    }
  });
}

void write_distances(std::ostream& out, tcu::Machine& machine, const tcu::View<double>& matrix,
                     std::span<const std::string> names) {
  write_banner(out, "array", tcu::WordType::int64);
  out << "% A 0 off the diagonal means that there is no path.\n";
  write_names(out, names);
  write_columns(out, machine, matrix);
}

void write_pattern(std::ostream& out, tcu::Machine& machine, const tcu::View<float>& matrix,
                   std::span<const std::string> names) {
  out << "%%MatrixMarket matrix coordinate pattern general\n";
  write_names(out, names);
  out << fmt::format("{} {} {}\n", matrix.rows(), matrix.cols(), count_nonzeros(machine, matrix));
  for (Index row = 0; row < matrix.rows(); ++row) {
    const std::vector<float> words = machine.inspect(matrix.row(row));
    for (std::size_t col = 0; col < words.size(); ++col) {
      if (words[col] != 0) out << fmt::format("{} {}\n", row + 1, col + 1);
    }
  }
}

tcu::Count count_nonzeros(tcu::Machine& machine, const tcu::View<float>& matrix) {
  tcu::Count count = 0;
  for (Index row = 0; row < matrix.rows(); ++row) {
    for (const float word : machine.inspect(matrix.row(row))) count += word != 0 ? 1 : 0;
  }
  return count;
}

}  // namespace tandem::experiments
