// The layouts in which schemes are published. Each reader throws InputError.
#pragma once

#include <tandem/algorithms/blocks/scheme.hpp>
#include <tandem/experiments/formats/files/reading_note.hpp>

namespace tandem::experiments::detail {

/// U, V and W as the file has them, with a row for each block. They are not yet checked.
using SchemeTables = std::array<algorithms::Scheme::Table, 3>;

struct SchemeReadings {
  std::string layout;
  /// What the file may mean, with the likeliest first. There is at least one.
  std::vector<SchemeTables> ways;
  /// Whether this layout usually numbers C column by column.
  bool c_by_columns = false;
  /// The files that were read beside the one given.
  std::vector<Contents> others{};
};

/// A number or a fraction, on the line last read.
[[nodiscard]] double scheme_coefficient(const TextFile& file, std::string_view word);
/// Refuses the line last read if `text` has the small parameter of an approximate scheme.
void refuse_border_rank(const TextFile& file, std::string_view text);

/// Each way to cut the rows into three tables.
[[nodiscard]] SchemeReadings read_scheme_rows(TextFile& file);
[[nodiscard]] SchemeReadings read_scheme_json(TextFile& file, ReadingNote& note);
/// From the three files NAME_L, NAME_R and NAME_P, of which this is one.
[[nodiscard]] SchemeReadings read_scheme_triples(const TextFile& file);
[[nodiscard]] SchemeReadings read_scheme_expressions(TextFile& file);

}  // namespace tandem::experiments::detail
