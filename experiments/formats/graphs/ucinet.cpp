// UCINET's DL: settings such as N=5 and FORMAT=EDGELIST1, perhaps labels, and after DATA: the ties.
#include <tandem/experiments/formats/graphs/declared_graph.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/matrices/numerals.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

class UcinetReader {
 public:
  /// `marks` part labels and values.
  UcinetReader(TextFile& file, std::string_view marks) : file_(file), marks_(marks) {}

  Edges read() {
    read_settings();
    if (format_.starts_with("e") || format_.starts_with("n")) {
      read_lists();
    } else {
      read_matrix();
    }
    edges_.format = fmt::format("UCINET DL ({}{})", format_, two_modes_ ? ", two modes" : "");
    if (parted_at_equals_) edges_.format += ", split at = outside quotes too";
    edges_.vertices = rows_.size + (two_modes_ ? cols_.size : 0);
    edges_.directed = !two_modes_ && !is_half();
    edges_.direction = Edges::Direction::declared;
    edges_.names = rows_.labels;
    if (two_modes_)
      edges_.names.insert(edges_.names.end(), cols_.labels.begin(), cols_.labels.end());
    if (std::ssize(edges_.names) != edges_.vertices || !tell_apart(edges_.names))
      edges_.names.clear();
    return std::move(edges_);
  }

  [[nodiscard]] bool parted_at_equals() const { return parted_at_equals_; }

 private:
  /// The rows or the columns. With one mode, `rows_` has the labels of both.
  struct Side {
    tcu::Index size = 0;
    bool embedded = false;
    std::vector<std::string> labels;
    std::unordered_map<std::string, tcu::Index> numbers;
  };

  [[nodiscard]] bool is_half() const {
    return format_.starts_with("u") || format_.starts_with("l");
  }
  Side& targets() { return two_modes_ ? cols_ : rows_; }

  /// Empty at the end of the line.
  std::string_view word_in_line(bool of_settings = false) {
    const std::string_view marks = of_settings ? " \t,=:" : marks_;
    const std::string_view gap = rest_.substr(0, rest_.find_first_not_of(marks));
    if (!of_settings && gap.find('=') != std::string_view::npos) parted_at_equals_ = true;
    rest_.remove_prefix(gap.size());
    const bool quoted =
        rest_.find_first_of("\"'") == 0 && rest_.find(rest_.front(), 1) != std::string_view::npos;
    const std::size_t end = quoted ? rest_.find(rest_.front(), 1) + 1
                                   : std::min(rest_.find_first_of(marks), rest_.size());
    const std::string_view word = quoted ? rest_.substr(1, end - 2) : rest_.substr(0, end);
    rest_.remove_prefix(end);
    return word;
  }

  /// Empty at the end of the file.
  std::string_view word(bool of_settings = false) {
    for (std::string_view found;;) {
      if (found = word_in_line(of_settings); !found.empty()) return found;
      const auto line = file_.next_line();
      if (!line) return "";
      rest_ = *line;
    }
  }

  std::string setting() { return lowered(word(true)); }

  tcu::Index count() {
    const auto number = parse_integer(setting());
    if (!number || *number < 1 || *number > 1LL << 40)
      file_.fail("a size of DL is missing or malformed; write it like N=10");
    return *number;
  }

  void read_settings() {
    if (setting() != "dl")
      file_.fail("a file of UCINET starts with DL; add that, or give another --input-format");
    std::string of;
    for (std::string key = setting(); key != "data"; key = setting()) {
      if (key == "n") {
        rows_.size = cols_.size = count();
      } else if (key == "nr" || key == "nc") {
        (key == "nr" ? rows_ : cols_).size = count();
        two_modes_ = true;
      } else if (key == "nm") {
        if (count() > 1)
          file_.fail("this file of UCINET has several matrices; save each in a file of its own");
      } else if (key == "format") {
        format_ = setting();
      } else if (key == "diagonal") {
        has_diagonal_ = setting() != "absent";
      } else if (key == "labels" || key == "lab") {
        read_labels(std::exchange(of, ""));
      } else if (key == "row" || key.starts_with("col") || key == "matrix" || key == "level") {
        of = key;
      } else {
        file_.fail(
            key.empty()
                ? "this file of UCINET has no DATA:; get the whole file"
                : fmt::format(
                      "UCINET's setting {} is not known; remove it, or put DATA: above the ties",
                      in_quotes(key)));
      }
    }
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t:"), rest_.size()));
    check_settings();
  }

  void check_settings() {
    if (!is_listed(format_,
                   "fullmatrix,fm,upperhalf,uh,lowerhalf,lh,edgelist1,el1,edgelist2,el2,"
                   "nodelist1,nl1,nodelist2,nl2"))
      file_.fail("UCINET's format {} is not read; save it as fullmatrix or edgelist1",
                 in_quotes(format_));
    if (rows_.size == 0 || cols_.size == 0)
      file_.fail("the size of this DL file is missing; write it like DL N=10");
    // A square with the same labels on both sides has one mode.
    if (rows_.size == cols_.size && !rows_.labels.empty() && rows_.labels == cols_.labels &&
        !format_.ends_with('2'))
      two_modes_ = false;
  }

  /// Whether the word last read shows that the labels have ended.
  [[nodiscard]] bool starts_a_setting(std::string_view label) const {
    const std::string text = lowered(label) + (trimmed(rest_).starts_with('=') ? "=" : "");
    return text == "data:" || text.starts_with("format=") || text.starts_with("diagonal=");
  }

  void read_labels(const std::string& of) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t:="), rest_.size()));
    if (lowered(rest_.substr(0, 3)) == "emb" && setting().starts_with("emb")) {
      rows_.embedded = rows_.embedded || !of.starts_with("col");
      cols_.embedded = cols_.embedded || of != "row";
      return;
    }
    if (of == "matrix" || of == "level") {
      if (rest_.empty()) std::ignore = file_.next_line();
      rest_ = "";
      return;
    }
    for (Side* const side : {&rows_, &cols_}) {
      const bool is_meant = side == &rows_ ? !of.starts_with("col")
                                           : of.starts_with("col") || (of.empty() && two_modes_);
      for (tcu::Index k = 0; is_meant && k < side->size; ++k) {
        const std::string_view label = word();
        if (label.empty() || starts_a_setting(label)) fail_count(file_, "labels", side->size, k);
        side->numbers.emplace(lowered(label), k);
        side->labels.emplace_back(label);
      }
    }
  }

  /// UCINET ignores the letter case of labels.
  tcu::Index labelled(Side& side, std::string_view label) {
    const auto [known, added] = side.numbers.try_emplace(lowered(label), std::ssize(side.labels));
    if (added) side.labels.emplace_back(label);
    if (known->second >= side.size)
      file_.fail("{} is one label more than the {} declared; correct it, or the size",
                 in_quotes(label), side.size);
    return known->second;
  }

  void add(tcu::Index row, tcu::Index col, std::string_view value) {
    if (row == col && !two_modes_ && Numerals::is_dash(value)) return;
    const std::optional<double> weight = Numerals::is_infinite(value) ? 2 : parse_real(value);
    if (!weight) {
      file_.fail(value.empty() ? "the file ends early, inside the matrix; get the whole file"
                               : fmt::format("{} is not a number; correct it{}", in_quotes(value),
                                             rows_.embedded ? "" : ", or say LABELS EMBEDDED"));
    }
    if (*weight != 0) edges_.pairs.emplace_back(row, col + (two_modes_ ? rows_.size : 0));
    if (*weight != 0 && *weight != 1) edges_.ignored.insert("weights");
  }

  void read_lists() {
    const auto vertex = [&](Side& side, bool embedded, std::string_view name) {
      return embedded ? labelled(side, name) : vertex_numbered(name, side.size, file_);
    };
    for (std::string_view first; !(first = word()).empty();) {
      const tcu::Index from = vertex(rows_, rows_.embedded, first);
      for (std::string_view name; !(name = word_in_line()).empty();) {
        const std::string_view value = format_.starts_with("e") ? word_in_line() : "";
        add(from, vertex(targets(), cols_.embedded, name), value.empty() ? "1" : value);
        if (format_.starts_with("e") && !word_in_line().empty())
          file_.fail("a tie is two vertices and perhaps a value; quote labels that have blanks");
      }
    }
  }

  void read_matrix() {
    std::vector<tcu::Index> order;
    while (cols_.embedded && std::ssize(order) < cols_.size) {
      const std::string_view label = word();
      if (label.empty()) fail_count(file_, "labels", cols_.size, std::ssize(order));
      order.push_back(labelled(targets(), label));
    }
    for (tcu::Index i = 0; i < rows_.size; ++i) {
      const tcu::Index row = rows_.embedded ? labelled(rows_, word()) : i;
      const tcu::Index last = format_.starts_with("l") ? std::min(i + 1, cols_.size) : cols_.size;
      for (tcu::Index j = format_.starts_with("u") ? i : 0; j < last; ++j) {
        if (has_diagonal_ || i != j)
          add(row, order.empty() ? j : order[static_cast<std::size_t>(j)], word());
      }
      if (i > std::ssize(file_.text())) fail_count(file_, "rows", rows_.size, i);
    }
    if (!word().empty()) file_.fail("there are more values than the matrix has; correct its size");
  }

  TextFile& file_;
  std::string_view marks_;
  bool parted_at_equals_ = false;
  std::string_view rest_;
  std::string format_ = "fullmatrix";
  bool has_diagonal_ = true;
  bool two_modes_ = false;
  Side rows_;
  Side cols_;
  Edges edges_;
};

}  // namespace

// To UCINET, = is like a blank. Other programs write labels such as k=3 without quotes.
Edges read_ucinet(TextFile& file) {
  const auto whole_labels = [](TextFile& text) { return UcinetReader(text, " \t,").read(); };
  UcinetReader reader(file, " \t,=");
  Edges edges;
  try {
    edges = reader.read();
  } catch (const InputError&) {
    if (auto other = try_reading(file, whole_labels)) return std::move(*other);
    throw;
  }
  auto other = reader.parted_at_equals() ? try_reading(file, whole_labels) : std::nullopt;
  if (!other || other->pairs.empty() || other->pairs == edges.pairs) return edges;
  other->warnings.emplace_back(
      "an = is read as part of its label; if it parts two labels, write a blank for it");
  return std::move(*other);
}

}  // namespace tandem::experiments
