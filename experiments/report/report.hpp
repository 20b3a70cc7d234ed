#pragma once

#include <tandem/experiments/report/chosen_table.hpp>
#include <tandem/experiments/report/document.hpp>
#include <tandem/experiments/report/verdict.hpp>
#include <tandem/experiments/sweep/results.hpp>

namespace tandem::experiments::detail {

/// All that the stored rows of some folders show. Only its formulas need a catalogue.
class Report {
 public:
  /// Throws InputError if the folders have no rows.
  Report(const std::vector<std::string>& folders, Note note);
  Report(const Report&) = delete;
  Report& operator=(const Report&) = delete;

  [[nodiscard]] const std::vector<Claim>& claims() const { return claims_; }
  [[nodiscard]] const Runs& headline() const { return headline_; }

  /// The sentences that the report opens with.
  [[nodiscard]] std::vector<std::string> findings() const;

  /// The rows that passed every check.
  [[nodiscard]] const Runs& passed() const { return passed_; }

  /// Writes report.html, report.tex, tables/ and plots/ into `folder`, and gives the page's path.
  [[nodiscard]] std::filesystem::path write(const std::filesystem::path& folder,
                                            const Catalogue& catalogue,
                                            const TableChoice& choice = {}) const;

 private:
  [[nodiscard]] Document document(const Catalogue& catalogue, const TableChoice& choice) const;
  [[nodiscard]] NamedTable table_of_all_runs(const TableChoice& choice) const;
  [[nodiscard]] std::string provenance() const;

  Note note_;
  std::vector<StoredRecord> rows_;
  std::vector<std::string> warnings_;
  Runs passed_;
  /// Those that passed, and those whose answer is not known to be wrong. Runs that differ only in
  /// the options of an added measure stand once in each.
  Runs distinct_;
  Runs answered_;
  std::vector<RowLine> lines_;
  std::vector<Claim> claims_;
  Runs headline_;
};

}  // namespace tandem::experiments::detail
