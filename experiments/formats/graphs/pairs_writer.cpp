#include <tandem/experiments/formats/graphs/pairs_writer.hpp>
#include <tandem/experiments/text/escapes.hpp>

#include <fmt/format.h>

#include <utility>

namespace tandem::experiments {

void write_pairs(std::ostream& out, tcu::Machine& machine, const tcu::Operand& matrix,
                 std::span<const std::string> names, std::string_view heading) {
  std::vector<std::string> fields;
  for (std::size_t vertex = 0; std::cmp_less(vertex, matrix.rows()); ++vertex)
    fields.push_back(names.empty() ? std::to_string(vertex + 1) : detail::csv_name(names[vertex]));

  out << fmt::format("source,target{}{}\n", heading.empty() ? "" : ",", heading);
  tcu::with_word_type(matrix.type(), [&]<tcu::Word T>(T) {
    for (tcu::Index row = 0; const std::string& source : fields) {
      const std::vector<T> words = machine.inspect(tcu::View<T>(matrix).row(row++));
      for (std::size_t col = 0; col < words.size(); ++col) {
        if (words[col] == T{}) continue;
        out << source << ',' << fields[col];
        heading.empty() ? out << '\n' : out << fmt::format(",{}\n", std::real(words[col]));
      }
    }
  });
}

}  // namespace tandem::experiments
