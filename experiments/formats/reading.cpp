#include <tandem/experiments/errors.hpp>
#include <tandem/experiments/formats/reading.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <fmt/format.h>

#include <array>

namespace tandem::experiments {
namespace {

/// In the order of FileFormat: the name, then the extensions.
constexpr std::array<std::string_view, 12> format_spellings{"matrix-market,mtx,mm",
                                                            "csv,tsv",
                                                            "edge-list,edgelist,edges,konect",
                                                            "table",
                                                            "npy",
                                                            "dimacs,gr,col,clq",
                                                            "metis,graph",
                                                            "graphml",
                                                            "gexf",
                                                            "dot,gv",
                                                            "gml",
                                                            "pajek,net,paj"};

}  // namespace

std::string_view name_of(FileFormat format) {
  return split_list(format_spellings.at(static_cast<std::size_t>(format))).front();
}

std::optional<FileFormat> format_named(std::string_view name) {
  const std::string lower = lowered(name);
  for (std::size_t k = 0; k < format_spellings.size(); ++k) {
    for (const std::string_view spelling : split_list(format_spellings.at(k))) {
      if (spelling == lower) return static_cast<FileFormat>(k);
    }
  }
  return std::nullopt;
}

FileFormat format_option(std::string_view name) {
  if (const auto format = format_named(name)) return *format;
  std::vector<std::string_view> names;
  names.reserve(format_spellings.size());
  for (const std::string_view spellings : format_spellings)
    names.push_back(split_list(spellings).front());
  throw InputError(fmt::format("--input-format cannot be {}; choose one of: {}", in_quotes(name),
                               fmt::join(names, ", ")));
}

}  // namespace tandem::experiments
