// The two ends of an edge are drawn from one set of vertices, and nothing else in its row is.
#include <tandem/experiments/formats/graphs/edge_lists/layout.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/vertex_names.hpp>
#include <tandem/experiments/formats/matrices/numerals.hpp>
#include <tandem/experiments/formats/titled/titles.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tandem::experiments {
namespace {

struct SampledColumn {
  std::vector<std::string> cells;
  std::set<std::string> distinct;
  /// What every cell is.
  bool ids = true;
  bool numbers = true;
  bool words = true;
  double least = HUGE_VAL;
  double most = 0;

  void add(const std::string& cell) {
    const std::optional<std::string> id = numeric_id(cell);
    const std::optional<double> value = value_of_cell(cell);
    distinct.insert(cells.emplace_back(id.value_or(cell)));
    ids = ids && id;
    numbers = numbers && value;
    words = words && !value;
    least = std::min(least, value.value_or(least));
    most = std::max(most, value.value_or(most));
  }
};

/// The first rows of a file, and as many that are spread over the rest, so that a long file costs
/// no more. It has the first columns that all of them have.
class RowSample {
 public:
  RowSample(TextFile& file, const EdgeListLayout& layout) {
    constexpr std::size_t part = 500;
    file.move_to(layout.start);
    while (rows_ < part && take(file, layout)) {
    }
    const std::size_t offset = std::min(file.position().offset, file.text().size());
    const std::size_t stride = (file.text().size() - offset) / part;
    is_whole_ = stride < 2 * offset / part;
    while (is_whole_ && take(file, layout)) {
    }
    for (std::size_t k = 0; !is_whole_ && k < part; ++k) {
      file.move_to({std::min(file.text().find('\n', offset + k * stride), file.text().size()), 0});
      take(file, layout);
    }
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t size() const { return columns_.size(); }
  [[nodiscard]] const SampledColumn& operator[](std::size_t k) const { return columns_[k]; }

  /// The share of their values that two columns have in common. Few ids
  /// of a large graph recur in a sample, so there it is the share of their ranges.
  [[nodiscard]] double overlap(std::size_t i, std::size_t j) const {
    const auto& [x, y] = std::tie(columns_[i], columns_[j]);
    if (!is_whole_ && x.ids && y.ids)
      return std::max(std::min(x.most, y.most) - std::max(x.least, y.least) + 1, 0.0) /
             (std::max(x.most, y.most) - std::min(x.least, y.least) + 1);
    const auto common = static_cast<double>(std::ranges::count_if(
        x.distinct, [&y = y](const std::string& cell) { return y.distinct.contains(cell); }));
    return common / (static_cast<double>(x.distinct.size() + y.distinct.size()) - common);
  }

  /// Whether it counts the rows, from 0 or from 1.
  [[nodiscard]] bool is_index(std::size_t column) const {
    const std::vector<std::string>& cells = columns_[column].cells;
    for (std::size_t k = 0; k < std::min<std::size_t>(rows_, 100); ++k) {
      if (cells[k] != std::to_string(k + (cells[0] == "1" ? 1 : 0))) return false;
    }
    return true;
  }

 private:
  bool take(TextFile& file, const EdgeListLayout& layout) {
    constexpr std::size_t most_columns = 8;
    const auto line = next_edge_row(file);
    if (!line) return false;
    // The reader finds a fault of quotes again, if it is real.
    const TableCells row = cells_if_any(*line, layout.splitter, file);
    if (row.size() <= layout.to) return true;
    columns_.resize(std::min(row.size(), rows_++ == 0 ? most_columns : columns_.size()));
    for (std::size_t k = 0; k < columns_.size(); ++k) columns_[k].add(row[k]);
    return true;
  }

  std::vector<SampledColumn> columns_;
  std::size_t rows_ = 0;
  bool is_whole_ = true;
};

/// A piece of a sentence, of markup or of a printed tuple.
bool is_fragment(std::string_view cell) {
  const auto count = [&](std::string_view marks) {
    return std::ranges::count_if(cell,
                                 [&](char c) { return marks.find(c) != std::string_view::npos; });
  };
  return count("([{<") != count(")]}>") || cell.ends_with(':') ||
         count("=:|->") == std::ssize(cell);
}

bool is_date(std::string_view cell) {
  const std::string_view start = cell.substr(0, 10);
  return start.size() >= 8 && start.find_first_not_of("0123456789-/:") == std::string_view::npos &&
         std::ranges::count_if(start, [](char c) { return c < '0' || c > '9'; }) == 2;
}

/// Two other columns that are far more alike than the ends.
std::string rival_columns(const RowSample& sample, std::size_t from) {
  const double own = sample.overlap(from, from + 1);
  // An index runs through the vertices too.
  const bool is_index = sample.is_index(from) && sample.rows() > 3;
  double best = is_index ? std::max(own, 0.49) : std::max(3 * own, 0.3);
  // Small weights are among the ids by chance. A column before or between the ends is no star's
  // centre, and one between them has a few kinds of relation.
  const auto is_by_chance = [&](std::size_t i) {
    const auto [first, second] =
        std::pair(sample[from].distinct.size(), sample[from + 1].distinct.size());
    return sample[i].ids && (i == from ? sample[from + 1].ids && 2 * second > first
                                       : first == 1 && second == sample.rows());
  };
  std::string doubt;
  for (std::size_t j = from + 2; j < sample.size(); ++j) {
    for (std::size_t i = from + (is_index ? 1 : 0); i < j; ++i) {
      const bool is_plain =
          sample[i].ids ? sample[j].ids : !sample[i].numbers && !sample[j].numbers;
      if (!is_plain || is_by_chance(i) || sample[i].cells == sample[j].cells ||
          sample[j].distinct.size() < 3 || sample.overlap(i, j) <= best)
        continue;
      best = sample.overlap(i, j);
      doubt = fmt::format(
          "columns {0} and {1} share more of their values than columns {2} and {3}; give --columns "
          "{0},{1} if they are the ends{4}",
          i + 1, j + 1, from + 1, from + 2,
          i == 0 && j == 2 && sample[1].words
              ? ", --input-format sif for Cytoscape's SIF, or quote names that have blanks"
              : "");
    }
  }
  return doubt;
}

/// Whether the columns from `from` to `end` are all bits, or all as alike as the first two.
bool are_of_one_kind(const RowSample& sample, std::size_t from, std::size_t end) {
  bool bits = end - from > 2;
  bool alike = end - from > 3;
  for (std::size_t k = from; k < end; ++k) {
    if (!sample[k].ids) return false;
    bits = bits && sample[k].most <= 1;
    alike = alike && (k < from + 2 || sample.overlap(from, k) + sample.overlap(from + 1, k) >
                                          1.5 * sample.overlap(from, from + 1));
  }
  return (bits || alike) && sample.rows() > 2;
}

/// Whether the first row counts from 0 or 1, once for each row below but one of totals. Three such
/// numbers may be an edge and its weight, unless a title follows them.
bool numbers_its_columns(const RowSample& sample, const EdgeListLayout& layout) {
  const std::vector<std::string>& row = layout.first_row;
  if (layout.has_header) return false;
  const std::size_t first = row[0] == "1" ? 1 : 0;
  std::size_t count = 0;
  while (count < row.size() && row[count] == std::to_string(first + count)) ++count;
  const bool is_titled = count == 3 && row.size() > 3 && !value_of_cell(row[3]) &&
                         (sample.size() <= 3 || std::ranges::count(sample[3].cells, row[3]) == 1);
  return (count > 3 || is_titled) && (sample.rows() == count + 1 || sample.rows() == count + 2);
}

/// One in each column, since a header may stand above them, or the columns be in another order.
bool has_dashes_on_its_diagonal(const RowSample& sample, std::size_t from) {
  if (sample.rows() < 3 || sample.size() < from + 3) return false;
  for (std::size_t k = from; k < from + 3; ++k) {
    if (std::ranges::count_if(sample[k].cells, Numerals::is_dash) != 1) return false;
  }
  return true;
}

/// Judges the numbers that start the rows, since labels or remarks may follow those of a matrix.
std::string like_a_matrix(const RowSample& sample, const EdgeListLayout& layout) {
  const std::size_t from = layout.from;
  if (const std::string word = lowered(sample[from].cells.front());
      (word == "true" || word == "false") && sample[from].distinct.size() <= 2)
    return "it has truth values";
  if (numbers_its_columns(sample, layout)) return "its first row numbers the columns";
  if (has_dashes_on_its_diagonal(sample, from)) return "it has dashes on its diagonal";
  const std::vector<std::string>& row = layout.first_row;
  std::size_t numbers = 0;
  while (from + numbers < row.size() && value_of_cell(row[from + numbers])) ++numbers;
  const std::size_t end = std::min(from + numbers, sample.size());
  if (end < from + 3) return "";
  // The diagonal puts a zero in every column.
  bool is_square = numbers == sample.rows();
  for (std::size_t k = from; k < end; ++k) is_square = is_square && sample[k].least == 0;
  if (is_square) return "its numbers form a square";
  if (are_of_one_kind(sample, from, end))
    return "its columns have the same kind of numbers, like those of a table of two modes";
  std::size_t zeros = 0;
  for (std::size_t k = 0; k < sample.rows(); ++k)
    zeros += sample[from].cells[k] == "0" && sample[layout.to].cells[k] == "0" ? 1 : 0;
  return end > from + 3 && zeros > 1 && 3 * zeros >= sample.rows()
             ? "many of its rows start with two zeros"
             : "";
}

/// Two long rows of ids, the later ones no larger than the first.
bool is_edge_index(const RowSample& sample, std::size_t from) {
  if (sample.rows() != 2 || sample.size() - from <= 3) return false;
  for (std::size_t k = from; k < sample.size(); ++k) {
    if (!sample[k].ids) return false;
  }
  return sample[from + 3].most <=
         2 * (sample[from].most + sample[from + 1].most + sample[from + 2].most + 2);
}

/// For ends that have next to no value in common, as in a bipartite graph or in other text.
std::string unlike_vertices(const RowSample& sample, std::size_t from, bool between_blanks) {
  const auto& [first, second] = std::tie(sample[from], sample[from + 1]);
  const auto is_measure = [](const SampledColumn& column) {
    return (column.numbers && !column.ids) || std::ranges::all_of(column.cells, is_date);
  };
  if (is_measure(first) || is_measure(second))
    return "one of its first two columns has fractions, signs or dates, and no vertices; name the "
           "right ones";
  if (sample.overlap(from, from + 1) > 0) return "";
  if (std::ranges::any_of(first.cells, is_fragment) ||
      std::ranges::any_of(second.cells, is_fragment))
    return "its rows read as text or markup; give one 'from to' pair a line";
  if (sample.size() == from + 2) {
    if (sample.is_index(from) && second.words && sample.rows() > 2 &&
        second.distinct.size() == sample.rows())
      return "it has one name for each number, as a table of vertices does; give the list of edges";
    return first.words && second.numbers && sample.rows() > 1 &&
                   first.distinct.size() == sample.rows()
               ? "it has one number for each name, as a table of vertices does; give the list of "
                 "edges"
               : "";
  }
  const SampledColumn& third = sample[from + 2];
  if (first.ids && first.least > 9e8 && first.most < 3e12 && std::ranges::is_sorted(first.cells) &&
      second.most < 9e8)
    return "its first column may hold times; name the right ones";
  if (third.numbers || third.cells.front().starts_with('{') ||
      third.distinct.size() < second.distinct.size() || (sample.rows() == 1 && !between_blanks))
    return "";
  return "its first two columns have no name in common, and more words follow; give --input-format "
         "sif for Cytoscape's SIF, or quote names that have blanks";
}

/// What speaks against a list of edges, if anything does.
std::string doubt_of(const RowSample& sample, const EdgeListLayout& layout) {
  if (is_edge_index(sample, layout.from))
    return "two long rows may be an edge index, as PyTorch Geometric has it; give --input-format "
           "edge-index if so";
  if (const std::string sign = like_a_matrix(sample, layout); !sign.empty())
    return sign +
           "; give a square matrix with --input-format table, and any labels in its first column";
  if (std::string rivals = rival_columns(sample, layout.from); !rivals.empty()) return rivals;
  if (sample.overlap(layout.from, layout.to) >= 0.3) return "";
  return unlike_vertices(sample, layout.from, layout.splitter.separator() == ' ');
}

}  // namespace

void require_evidence_of_edges(TextFile& file, const EdgeListLayout& layout) {
  const RowSample sample(file, layout);
  if (sample.rows() == 0) return;
  const std::string doubt = doubt_of(sample, layout);
  if (doubt.empty()) return;
  file.fail_at(
      0, "this may be no edge list in its first columns: {}. If it is one, give --columns {},{}",
      doubt, layout.from + 1, layout.to + 1);
}

}  // namespace tandem::experiments
