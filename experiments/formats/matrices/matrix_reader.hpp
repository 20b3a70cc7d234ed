#pragma once

#include <tandem/experiments/formats/files/source.hpp>
#include <tandem/tcu/instructions/shape.hpp>
#include <tandem/tcu/instructions/word.hpp>

#include <fmt/format.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments {

/// Reads a matrix entry by entry, so that its size is known before anything is allocated. Any fault
/// throws an InputError that says where it is.
class MatrixReader {
 public:
  enum class Layout { coordinate, array };
  enum class Values { real, integer, complex, pattern };
  enum class Symmetry { general, symmetric, skew_symmetric, hermitian };

  struct Header {
    Layout layout = Layout::array;
    Values values = Values::real;
    Symmetry symmetry = Symmetry::general;
    tcu::Shape shape;
    /// How many entries the file lists.
    tcu::Count stored = 0;
    /// The format, and what it ignores: "Matrix Market (coordinate real general)".
    std::string kind;
    /// It has two columns, but might be one of numbers with decimal commas.
    bool may_be_decimal_commas = false;
    /// In a format that has any number of dimensions: their sides. Of three or more, the last
    /// numbers the columns, and the others the rows.
    std::optional<std::vector<tcu::Index>> sides{};
    /// Its reader lets infinite entries through, and they are meant.
    bool may_be_infinite = false;
    /// The entries come column after column.
    bool by_columns = false;
  };

  /// Rows and columns count from 0. A pattern entry is 1.
  struct Entry {
    tcu::Index row = 0;
    tcu::Index col = 0;
    tcu::Complex value{1};
    /// The same value, exactly, in an integer or pattern file.
    tcu::Integer whole = 1;
  };

  virtual ~MatrixReader() = default;

  [[nodiscard]] const Header& header() const { return header_; }
  /// Sets the next entry as it is stored, or gives false at the end. The half of a symmetric matrix
  /// that is left out is not given.
  [[nodiscard]] virtual bool next(Entry& entry) = 0;
  /// In place of `next`, where the values do not matter: it adds the position of every entry.
  virtual void read_positions(std::vector<std::pair<tcu::Index, tcu::Index>>& positions) {
    for (Entry entry; next(entry);) positions.emplace_back(entry.row, entry.col);
  }
  /// Throws an InputError with the path, and the place of the entry last given.
  [[noreturn]] void fail(std::string_view message) const;
  template <class First, class... Others>
  [[noreturn]] void fail(fmt::format_string<First, Others...> message, First&& first,
                         Others&&... others) const {
    fail(fmt::vformat(message, fmt::make_format_args(first, others...)));
  }

 protected:
  /// "path:line"
  [[nodiscard]] virtual std::string place() const = 0;

  Header header_;
};

/// A matrix file of any format, with its reader.
class OpenMatrix {
 public:
  OpenMatrix(Contents contents, const Reading& reading, Use use = Use::numbers);

  [[nodiscard]] const std::string& path() const { return source_->path(); }
  [[nodiscard]] MatrixReader& reader() const { return *reader_; }
  /// The header's `kind`, and how the file was packed.
  [[nodiscard]] std::string kind() const;

 private:
  std::string packing_;
  std::unique_ptr<Source> source_;
  std::unique_ptr<MatrixReader> reader_;
};

}  // namespace tandem::experiments
