// A report's contents, and its two forms as one document.
#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/report/plots/plot.hpp>

#include <map>

namespace tandem::experiments::detail {

struct NamedTable {
  /// Its files are tables/NAME.csv, .md and .tex.
  std::string name;
  Table table;
  /// For LaTeX, if that is to have fewer columns, or marks in its cells.
  std::optional<Table> printed{};

  [[nodiscard]] const Table& for_latex() const { return printed ? *printed : table; }
};

/// A card on one theorem or one question.
struct Finding {
  struct Fact {
    std::string label;
    std::string text;
    bool is_formula = false;

    bool operator==(const Fact&) const = default;
  };

  std::string title;
  std::string sentence;
  std::optional<Figure> figure;
  std::vector<Fact> facts{};
};

struct Chapter {
  std::string title;
  std::string introduction{};
  std::vector<NamedTable> tables{};
  /// Their files are in plots/.
  std::vector<Figure> figures{};
  std::vector<Finding> findings{};
  /// The page shows only its title, until that is clicked.
  bool folded = true;
};

struct Document {
  /// The page opens with these sentences.
  std::vector<std::string> findings;
  std::vector<std::string> warnings;
  std::vector<Chapter> chapters;
  /// What made the rows, and in which model.
  std::string provenance;

  [[nodiscard]] std::vector<Figure> figures() const;
};

/// One page that needs no other file and runs no script. `pictures` has the SVG of each figure that
/// could be drawn, by name.
[[nodiscard]] std::string html_page(const Document& document,
                                    const std::map<std::string, std::string>& pictures);

/// A LaTeX document that inputs every table.
[[nodiscard]] std::string latex_document(const Document& document);

}  // namespace tandem::experiments::detail
