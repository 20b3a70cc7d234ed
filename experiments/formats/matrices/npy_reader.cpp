#include <tandem/experiments/formats/matrices/npy_reader.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace tandem::experiments {
namespace {

/// What a type that is not read holds, and how to get numbers from the array a.
std::string_view remedy_for_type(std::string_view type) {
  if (type.starts_with('['))
    return "has named fields; save numpy.lib.recfunctions.structured_to_unstructured(a) instead";
  const std::string_view code = type.substr(std::min<std::size_t>(type.size(), 1));
  if (code == "V2")
    return "is raw bytes, as NumPy saves bfloat16; if it is that, save "
           "(a.view('u2').astype('u4') << 16).view('f4') instead";
  if (code.starts_with('V') || code == "f1")
    return "is raw bytes, as NumPy saves float8 and other types of ml_dtypes; save "
           "a.astype(float) where the array still has its own type";
  if (code.starts_with('O'))
    return "holds Python's objects; save a.astype(float), or a sparse matrix with "
           "scipy.sparse.save_npz";
  if (code.starts_with('U') || code.starts_with('S'))
    return "holds text; write it with numpy.savetxt(name, a.astype(str), '%s', '\\t')";
  return code.starts_with('c') ? "is too wide; save a.astype(complex) instead"
                               : "is no plain number; save a.astype(float) instead";
}

}  // namespace

NpyReader::NpyReader(Contents contents, Use use)
    : contents_(std::move(contents)), data_(contents_.bytes), use_(use) {
  if (!has(12) || !data_.starts_with("\x93NUMPY") || data_[6] < 1 || data_[6] > 3)
    fail("it does not start as a .npy file does; write it with numpy.save, or give --input-format");
  const std::size_t length_bytes = data_[6] == 1 ? 2 : 4;
  data_.remove_prefix(8);
  const std::uint64_t length = take_bits(length_bytes);
  if (!has(length)) fail("the file ends inside its header; get the whole file");
  const std::string_view dictionary = data_.substr(0, length);
  data_.remove_prefix(length);

  const std::string_view type = value_of(dictionary, "descr");
  read_type(type);
  header_.by_columns = value_of(dictionary, "fortran_order") == "True";
  read_shape(value_of(dictionary, "shape"));
  header_.may_be_infinite = contents_.may_be_infinite;
  header_.kind = fmt::format("NumPy array of {}", type);
  if (!contents_.more || contents_.bytes_to_come)
    check_length(data_.size() + (contents_.more ? *contents_.bytes_to_come : 0));
}

void NpyReader::check_length(std::size_t bytes_left) const {
  const tcu::Count found = entries_read_ + static_cast<tcu::Count>(bytes_left / item_bytes_);
  if (found == header_.stored && bytes_left % item_bytes_ == 0) return;
  refuse("{}: {} entries are declared and {} found; {}", contents_.path, header_.stored, found,
         found < header_.stored ? "get the whole file" : "save one array to a file");
}

bool NpyReader::has(std::size_t bytes) {
  while (data_.size() < bytes && contents_.more) {
    const std::string_view piece = contents_.more();
    require_room_to_read(contents_.path, data_.size(), contents_.limit);
    contents_.bytes.erase(0, contents_.bytes.size() - data_.size());
    data_ = contents_.bytes.append(piece);
    if (auto& rest = contents_.bytes_to_come) *rest -= std::min(*rest, piece.size());
    if (piece.empty()) contents_.more = nullptr;
  }
  return data_.size() >= bytes;
}

std::string NpyReader::place() const {
  if (entries_read_ == 0) return contents_.path;
  std::vector<tcu::Index> at{last_.row, last_.col};
  for (std::size_t axis = std::max<std::size_t>(header_.sides->size(), 2) - 2; axis > 0; --axis) {
    at.insert(at.begin() + 1, at[0] % (*header_.sides)[axis]);
    at[0] /= (*header_.sides)[axis];
  }
  return fmt::format("{}: entry [{}]", contents_.path, fmt::join(at, ", "));
}

// The header is a Python dictionary, whose values here are a string, a word and a tuple.
std::string_view NpyReader::value_of(std::string_view dictionary, std::string_view key) const {
  const std::size_t colon = dictionary.find(':', dictionary.find(key));
  if (colon == std::string_view::npos)
    fail(fmt::format("its header has no '{}'; write it with numpy.save", key));
  const std::string_view rest = trimmed(dictionary.substr(colon + 1));
  const bool enclosed = rest.find_first_of("('\"") == 0;
  const std::size_t end = rest.find_first_of(rest.starts_with('(') ? ")"
                                             : enclosed            ? "'\""
                                                                   : ",}",
                                             1);
  if (end == std::string_view::npos)
    fail(fmt::format("the '{}' in its header does not end; write it with numpy.save", key));
  return trimmed(enclosed ? rest.substr(1, end - 1) : rest.substr(0, end));
}

void NpyReader::read_type(std::string_view type) {
  if (type.find_first_of("<>|") != 0 ||
      !is_listed(type.substr(1), "b1,i1,i2,i4,i8,u1,u2,u4,u8,f2,f4,f8,c8,c16"))
    fail(fmt::format("its type {} is not read, since it {}", in_quotes(type),
                     remedy_for_type(type)));
  big_endian_ = type[0] == '>';
  kind_ = type[1];
  item_bytes_ = static_cast<std::size_t>(parse_integer(type.substr(2)).value());
  header_.values = kind_ == 'c' ? Values::complex : kind_ == 'f' ? Values::real : Values::integer;
}

void NpyReader::read_shape(std::string_view tuple) {
  std::vector<tcu::Index> sides;
  for (std::string_view side : split_list(tuple)) {
    if (side.ends_with('L')) side.remove_suffix(1);  // From Python 2.
    if (!side.empty()) sides.push_back(parse_integer(side).value_or(0));
  }
  if (sides.size() > 2 && use_ != Use::tensor)
    fail(fmt::format("it has {} dimensions; give a vector or a matrix", sides.size()));
  header_.stored = 1;
  for (const tcu::Index side : sides) {
    if (side < 1 || __builtin_mul_overflow(header_.stored, side, &header_.stored))
      fail(fmt::format("its shape {} is empty or malformed; give at least one row and column",
                       in_quotes(tuple)));
  }
  const tcu::Index cols = sides.size() < 2 ? 1 : sides.back();
  header_.shape = {header_.stored / cols, cols};
  header_.sides = sides;
}

// In Fortran's order the first dimension runs fastest, among those of the rows too.
tcu::Index NpyReader::row_in_c_order(tcu::Index row) const {
  tcu::Index turned = 0;
  for (std::size_t axis = 0; axis + 2 < header_.sides->size(); ++axis) {
    const tcu::Index side = (*header_.sides)[axis];
    turned = (turned + row % side) * (*header_.sides)[axis + 1];
    row /= side;
  }
  return turned + row;
}

std::uint64_t NpyReader::take_bits(std::size_t bytes) {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < bytes; ++k)
    bits = bits << 8 | static_cast<unsigned char>(data_[big_endian_ ? k : bytes - 1 - k]);
  data_.remove_prefix(bytes);
  return bits;
}

double NpyReader::take_real(std::size_t bytes) {
  const std::uint64_t bits = take_bits(bytes);
  if (bytes == 8) return std::bit_cast<double>(bits);
  if (bytes == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  // Half precision has a sign, 5 bits of exponent and 10 of fraction.
  const auto exponent = static_cast<int>(bits >> 10 & 31);
  const auto significand = static_cast<double>((bits & 1023) + (exponent > 0 ? 1024 : 0));
  const double size = exponent == 31 ? ((bits & 1023) == 0 ? HUGE_VAL : std::nan(""))
                                     : std::ldexp(significand, std::max(exponent, 1) - 25);
  return bits >> 15 != 0 ? -size : size;
}

MatrixReader::Entry NpyReader::sum(Entry x, const Entry& y) const {
  if (header_.values != Values::integer) {
    x.value = std::complex<float>(x.value) + std::complex<float>(y.value);
    return x;
  }
  const std::size_t spare = 64 - 8 * item_bytes_;
  const std::uint64_t top = static_cast<std::uint64_t>(x.whole + y.whole) << spare;
  x.whole = kind_ == 'i' ? static_cast<tcu::Integer>(top) >> spare
                         : static_cast<tcu::Integer>(top >> spare);
  if (kind_ == 'b') x.whole = std::min<tcu::Integer>(x.whole, 1);
  x.value = static_cast<double>(x.whole);
  return x;
}

bool NpyReader::next(Entry& entry) {
  if (entries_read_ == header_.stored) {
    std::size_t surplus = 0;
    for (; has(1); data_ = {}) surplus += data_.size();
    check_length(surplus);
    return false;
  }
  if (data_.size() < item_bytes_ && !has(item_bytes_)) check_length(data_.size());
  const auto [rows, cols] = header_.shape;
  last_.row = header_.by_columns ? row_in_c_order(entries_read_ % rows) : entries_read_ / cols;
  last_.col = header_.by_columns ? entries_read_ / rows : entries_read_ % cols;
  ++entries_read_;
  if (header_.values == Values::integer) {
    const std::size_t spare = kind_ == 'i' ? 64 - 8 * item_bytes_ : 0;
    last_.whole = static_cast<tcu::Integer>(take_bits(item_bytes_) << spare) >> spare;
    if (kind_ == 'u' && last_.whole < 0)
      fail("it is above 2^63 − 1; convert the array with astype(float) first");
    last_.value = static_cast<double>(last_.whole);
  } else {
    const double real = take_real(kind_ == 'c' ? item_bytes_ / 2 : item_bytes_);
    last_.value = {real, kind_ == 'c' ? take_real(item_bytes_ / 2) : 0};
    const auto is_bad = [&](double part) {
      return use_ == Use::weights || header_.may_be_infinite ? std::isnan(part)
                                                             : !std::isfinite(part);
    };
    if (is_bad(real) || is_bad(last_.value.imag())) fail("it is not a finite number; replace it");
  }
  entry = last_;
  return true;
}

}  // namespace tandem::experiments
