#include <tandem/experiments/formats/matrices/npy_writer.hpp>

#include <fmt/format.h>

#include <bit>

namespace tandem::experiments {

// Version 1.0 of the format: a mark, the header's length in two bytes, and a Python dictionary that
// ends in a newline at a multiple of 64 bytes.
void write_npy(std::ostream& out, tcu::Machine& machine, const tcu::Operand& matrix,
               const std::vector<tcu::Index>& sides) {
  constexpr std::string_view mark("\x93NUMPY\1\0", 8);
  const tcu::WordType word = matrix.type();
  const char kind = word == tcu::WordType::int64        ? 'i'
                    : word == tcu::WordType::complex128 ? 'c'
                                                        : 'f';
  std::string header =
      fmt::format("{{'descr': '{}{}{}', 'fortran_order': False, 'shape': ({}{}), }}",
                  std::endian::native == std::endian::little ? '<' : '>', kind, word_bytes(word),
                  fmt::join(sides, ", "), sides.size() == 1 ? "," : "");
  header.append(63 - (mark.size() + 2 + header.size()) % 64, ' ') += '\n';
  out << mark << static_cast<char>(header.size() % 256) << static_cast<char>(header.size() / 256)
      << header;
  tcu::with_word_type(word, [&]<tcu::Word T>(T) {
    tcu::for_each_panel(matrix.shape(), [&](tcu::Range rows, tcu::Range cols) {
      const std::vector<T> words = machine.inspect(tcu::View<T>(matrix)(rows, cols));
      out.write(reinterpret_cast<const char*>(words.data()),
                static_cast<std::streamsize>(words.size() * sizeof(T)));
    });
  });
}

}  // namespace tandem::experiments
