#pragma once

#include <tandem/experiments/formats/matrices/matrix_reader.hpp>

namespace tandem::experiments {

/// Reads what numpy.save writes: booleans, integers, floating-point and complex numbers, in either
/// byte order and either order of axes. One dimension is a column, and only a tensor may have more
/// than two.
class NpyReader final : public MatrixReader {
 public:
  explicit NpyReader(Contents contents, Use use = Use::numbers);

  [[nodiscard]] bool next(Entry& entry) override;

  /// Whether its numbers have fewer than 64 bits, and so add up otherwise than ours.
  [[nodiscard]] bool is_narrow() const { return item_bytes_ < (kind_ == 'c' ? 16 : 8); }
  /// In such a type: True + True is True, integers wrap round, and floats round to 32 bits.
  [[nodiscard]] Entry sum(Entry x, const Entry& y) const;

 private:
  [[nodiscard]] std::string place() const override;
  [[nodiscard]] std::string_view value_of(std::string_view dictionary, std::string_view key) const;
  /// Takes further pieces of the file until the data has so many bytes, and tells whether it has.
  [[nodiscard]] bool has(std::size_t bytes);
  /// Throws unless so many bytes are just those of the entries that are still to be read.
  void check_length(std::size_t bytes_left) const;
  void read_type(std::string_view type);
  void read_shape(std::string_view tuple);
  [[nodiscard]] tcu::Index row_in_c_order(tcu::Index row) const;
  /// Each takes a number of that many bytes from the data.
  [[nodiscard]] std::uint64_t take_bits(std::size_t bytes);
  [[nodiscard]] double take_real(std::size_t bytes);

  Contents contents_;
  std::string_view data_;
  Use use_;
  char kind_ = 0;
  std::size_t item_bytes_ = 0;
  bool big_endian_ = false;
  tcu::Count entries_read_ = 0;
  Entry last_;
};

}  // namespace tandem::experiments
