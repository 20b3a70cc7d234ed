#include <tandem/experiments/formats/matrices/matrix_entries.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tandem::experiments {
namespace {

using Entry = MatrixReader::Entry;
using Symmetry = MatrixReader::Symmetry;
using Values = MatrixReader::Values;
using tcu::WordType;

/// Adds the entry's value, or the one that mirrors it, to `cell`. False if the sum does not fit.
template <tcu::Word T>
bool add(const Entry& entry, Symmetry mirror, bool may_be_infinite, T& cell) {
  const bool negate = mirror == Symmetry::skew_symmetric;
  if constexpr (std::same_as<T, tcu::Integer>) {
    return !(negate ? __builtin_sub_overflow(cell, entry.whole, &cell)
                    : __builtin_add_overflow(cell, entry.whole, &cell));
  } else {
    const tcu::Complex value = mirror == Symmetry::hermitian ? std::conj(entry.value) : entry.value;
    const tcu::Complex sum = tcu::Complex(cell) + (negate ? -value : value);
    const double largest = std::numeric_limits<decltype(std::abs(cell))>::max();
    const double part = std::max(std::abs(sum.real()), std::abs(sum.imag()));
    if (part > largest && !(may_be_infinite && std::isinf(part))) return false;
    if constexpr (std::same_as<T, tcu::Complex>) {
      cell = sum;
    } else {
      cell = static_cast<T>(sum.real());
    }
    return true;
  }
}

void check_diagonal(const MatrixReader& reader, const Entry& entry) {
  const Symmetry symmetry = reader.header().symmetry;
  if ((symmetry == Symmetry::skew_symmetric && entry.value != 0.0) ||
      (symmetry == Symmetry::hermitian && entry.value.imag() != 0.0)) {
    reader.fail(
        "a {} matrix cannot have this value on its diagonal; correct it, or say 'general' and list "
        "every entry",
        symmetry == Symmetry::hermitian ? "hermitian" : "skew-symmetric");
  }
}

/// Adds each entry that is not zero to `cell(row, col)`.
template <tcu::Word T, class Cell>
void add_entries(MatrixReader& reader, const Cell& cell) {
  const auto& header = reader.header();
  const WordType word = tcu::word_type_of<T>;
  const WordType natural = natural_word(header);
  if (word != natural && (word == WordType::int64 || natural == WordType::complex128)) {
    reader.fail("the values of this {} do not fit in {} words; use --word {}", header.kind,
                word_name(word), word_name(natural));
  }

  const auto add_at = [&](tcu::Index row, tcu::Index col, const Entry& entry, Symmetry mirror) {
    if (entry.value != 0.0 && !add<T>(entry, mirror, header.may_be_infinite, cell(row, col))) {
      reader.fail(
          "this entry is too large for {} words; scale the matrix, or choose another --word",
          word_name(word));
    }
  };

  bool below = false;
  bool above = false;
  for (Entry entry; reader.next(entry);) {
    add_at(entry.row, entry.col, entry, Symmetry::general);
    if (entry.row == entry.col) {
      check_diagonal(reader, entry);
    } else if (header.symmetry != Symmetry::general) {
      // Mirroring a file that already lists both halves would double every entry.
      (entry.row > entry.col ? below : above) = true;
      if (below && above) {
        reader.fail(
            "a file with a symmetry has entries on both sides of the diagonal; keep "
            "one triangle, or say 'general'");
      }
      add_at(entry.col, entry.row, entry, header.symmetry);
    }
  }
}

}  // namespace

WordType natural_word(const MatrixReader::Header& header) {
  if (header.values == Values::complex) return WordType::complex128;
  return header.values == Values::real ? WordType::float64 : WordType::int64;
}

template <tcu::Word T>
std::vector<T> read_dense(MatrixReader& reader) {
  const auto [rows, cols] = reader.header().shape;
  std::vector<T> matrix(static_cast<std::size_t>(tcu::exact_product(rows, cols)));
  add_entries<T>(reader, [&, cols = cols](tcu::Index row, tcu::Index col) -> T& {
    return matrix[static_cast<std::size_t>(row * cols + col)];
  });
  return matrix;
}

template <tcu::Word T>
void read_cells(MatrixReader& reader, const std::function<T&(tcu::Index, tcu::Index)>& cell) {
  add_entries<T>(reader, cell);
}

template <tcu::Word T>
std::vector<MatrixEntry<T>> read_sparse(MatrixReader& reader) {
  std::vector<MatrixEntry<T>> listed;
  add_entries<T>(reader, [&](tcu::Index row, tcu::Index col) -> T& {
    return listed.emplace_back(MatrixEntry<T>{row, col}).value;
  });
  const auto place = [](const MatrixEntry<T>& entry) { return std::pair(entry.row, entry.col); };
  std::ranges::stable_sort(listed, {}, place);

  std::vector<MatrixEntry<T>> entries;
  for (const MatrixEntry<T>& entry : listed) {
    if (entries.empty() || place(entries.back()) != place(entry))
      entries.push_back({entry.row, entry.col});
    Entry term;
    if constexpr (std::same_as<T, tcu::Integer>)
      term.whole = entry.value;
    else
      term.value = entry.value;
    if (!add<T>(term, Symmetry::general, false, entries.back().value)) {
      reader.fail(
          "the entries at ({}, {}) add up to too large a value for {} words; scale the matrix, or "
          "choose another --word",
          entry.row + 1, entry.col + 1, word_name(tcu::word_type_of<T>));
    }
  }
  std::erase_if(entries, [](const MatrixEntry<T>& entry) { return entry.value == T{}; });
  return entries;
}

template std::vector<float> read_dense(MatrixReader&);
template std::vector<double> read_dense(MatrixReader&);
template std::vector<tcu::Complex> read_dense(MatrixReader&);
template std::vector<tcu::Integer> read_dense(MatrixReader&);
template void read_cells(MatrixReader&, const std::function<float&(tcu::Index, tcu::Index)>&);
template void read_cells(MatrixReader&, const std::function<double&(tcu::Index, tcu::Index)>&);
template void read_cells(MatrixReader&,
                         const std::function<tcu::Complex&(tcu::Index, tcu::Index)>&);
template void read_cells(MatrixReader&,
                         const std::function<tcu::Integer&(tcu::Index, tcu::Index)>&);
template std::vector<MatrixEntry<float>> read_sparse(MatrixReader&);
template std::vector<MatrixEntry<double>> read_sparse(MatrixReader&);
template std::vector<MatrixEntry<tcu::Complex>> read_sparse(MatrixReader&);
template std::vector<MatrixEntry<tcu::Integer>> read_sparse(MatrixReader&);

}  // namespace tandem::experiments
