// A report's contents, and its two forms as one document.
#pragma once

#include <tandem/experiments/report/plot.hpp>
#include <tandem/experiments/tables/table.hpp>

#include <map>

namespace tandem::experiments::detail {

struct NamedTable {
  /// Its files are tables/NAME.csv, .md and .tex.
  std::string name;
  Table table;
};

struct Section {
  std::string title;
  std::string introduction;
  std::vector<NamedTable> tables{};
  /// Their files are in plots/.
  std::vector<Figure> figures{};
};

struct Document {
  std::vector<std::string> preface;
  std::vector<Section> sections;
};

/// One page that needs no other file and runs no script. `pictures` has the SVG of each figure that
/// could be drawn, by name.
[[nodiscard]] std::string html_page(const Document& document,
                                    const std::map<std::string, std::string>& pictures);

/// A LaTeX document that inputs every table.
[[nodiscard]] std::string latex_document(const Document& document);

}  // namespace tandem::experiments::detail
