#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/report/chosen_table.hpp>
#include <tandem/experiments/report/run_columns.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <set>

namespace tandem::experiments::detail {
namespace {

/// The places of some runs in the list of all.
using Places = std::vector<std::size_t>;

/// "TCU time", tcu-time and tcu_time are one name.
std::string spelled_as_key(std::string_view name) {
  std::string key = lowered(name);
  std::ranges::replace_if(
      key, [](char c) { return c == ' ' || c == '-'; }, '_');
  return key;
}

bool is_blank(const RunColumn& column) {
  return std::ranges::all_of(column.cells, &std::string::empty);
}

/// Numbers come in their order.
std::pair<double, std::string> rank_of(const std::string& cell) {
  std::string digits = cell;
  std::erase(digits, ',');
  return {parse_real(digits).value_or(0), cell};
}

/// Finds a column by its key, its title, the name of an option, or a path in the records.
class ColumnFinder {
 public:
  ColumnFinder(const Runs& rows, const std::vector<std::string_view>& wanted) : rows_(rows) {
    for (const StoredRecord* row : rows) {
      for (const auto& parameter : row->all_parameters()) options_.insert(parameter.first);
    }
    std::vector<std::string> shown_apart;
    for (const std::string_view name : wanted) {
      if (const auto option = option_named(name)) shown_apart.push_back(*option);
    }
    standard_ = run_columns(rows, shown_apart);
  }

  [[nodiscard]] RunColumn find(std::string_view name) const {
    const RunColumn* const standard = standard_named(name);
    const std::optional<std::string> option = option_named(name);
    if (standard != nullptr && (standard->is_label || !option)) return *standard;
    if (option) {
      RunColumn column = parameter_column(rows_, *option);
      if (standard == nullptr || std::ranges::count(column.cells, "") == 0) return column;
      return *standard;  // As M is, it is known even where the option was not given.
    }
    std::string path(name.substr(name.starts_with('/') ? 1 : 0));
    std::ranges::replace(path, '.', '/');
    if (RunColumn column = path_column(rows_, path); !is_blank(column)) return column;
    std::vector<std::string_view> names;
    for (const RunColumn& column : standard_)
      names.emplace_back(column.key.empty() ? column.head.title : column.key);
    std::ranges::copy_if(options_, std::back_inserter(names),
                         [&](const std::string& x) { return standard_named(x) == nullptr; });
    refuse(
        "--columns: these runs have no {}; did you mean '{}'? They have {}, and any path in their "
        "records, such as tcu/seconds",
        in_quotes(name), nearest(spelled_as_key(name), names), joined(names, ", "));
  }

  [[nodiscard]] RunColumn find_option(std::string_view name) const {
    if (const RunColumn* const standard = standard_named(name);
        standard != nullptr && standard->is_label && standard->key != "options" &&
        !is_blank(*standard))
      return *standard;
    if (const auto option = option_named(name)) return parameter_column(rows_, *option);
    refuse("--pivot: {} is no option of these runs; choose one of {}", in_quotes(name),
           joined(options_, ", "));
  }

 private:
  [[nodiscard]] std::optional<std::string> option_named(std::string_view name) const {
    const std::string key = name == "M" ? "memory" : spelled_as_key(name);
    const auto found = std::ranges::find(options_, key, spelled_as_key);
    return found == options_.end() ? std::nullopt : std::optional(*found);
  }

  /// The exact spelling counts first, since m and M are both titles.
  [[nodiscard]] const RunColumn* standard_named(std::string_view name) const {
    for (const bool exact : {true, false}) {
      for (const RunColumn& column : standard_) {
        for (const std::string& own : {column.key, column.head.title, column.head.heading()}) {
          if (exact ? own == name : spelled_as_key(own) == spelled_as_key(name)) return &column;
        }
      }
    }
    return nullptr;
  }

  const Runs& rows_;
  std::set<std::string> options_;
  std::vector<RunColumn> standard_;
};

/// Lays the runs out in rows, with a column for each value of the pivot.
class TableMaker {
 public:
  TableMaker(const Runs& rows, const ColumnFinder& finder, std::vector<RunColumn> columns,
             std::optional<RunColumn> pivot)
      : rows_(rows), finder_(finder), columns_(std::move(columns)), pivot_(std::move(pivot)) {
    group();
  }

  Table table(const Note& note) {
    // Across a pivot, nothing else would show that two rows are different runs.
    for (const std::string& option : pivot_ ? hidden_options() : std::vector<std::string>())
      add_label(option, note);
    const std::vector<std::string> hidden = hidden_options();
    std::ranges::stable_sort(groups_, {}, [&](const Places& x) { return labels_of(x); });
    Table table{{}, std::vector<std::vector<std::string>>(groups_.size()), caption(hidden)};
    if (!hidden.empty()) {
      note(
          fmt::format("warning: the rows of the table also differ in {}, which no column shows; "
                      "add that to --columns",
                      joined(hidden, " and ")));
    }
    for (const RunColumn& column : columns_) {
      if (!pivot_ || column.is_label) {
        add_column(table, column.head, column, std::nullopt);
        continue;
      }
      const bool is_in_the_caption = column.head.unit.empty() || column.head.unit == "steps";
      const std::string title =
          column.head.title + (is_in_the_caption ? "" : " in " + column.head.unit);
      for (const auto& [number, value] : pivot_values())
        add_column(table, {title, column.head.kind, head_of(value)}, column, value);
    }
    return table;
  }

 private:
  /// What the runs of one row have in common. Unless `strictly`, they may differ in options that
  /// change no count, such as count-only.
  [[nodiscard]] Parameters shared_by(std::size_t place, bool strictly) const {
    Parameters options = rows_[place]->all_parameters();
    options["m"] = std::to_string(rows_[place]->count("m"));
    const std::string pivot = pivot_ ? pivot_->key : "";
    if (pivot == "algorithm") without_variant(options);
    for (const tcu::Preset& preset : tcu::presets) {
      if (pivot != "preset" || pivot_->cells[place] != preset.name || strictly) continue;
      options.erase("m");
      if (rows_[place]->count("latency") == preset.parameters().latency) options.erase("latency");
    }
    std::erase_if(options, [&](const auto& x) {
      return x.first == pivot || (!strictly && has_trait(x.first, keeps_all_counts));
    });
    return options;
  }

  void group() {
    if (!try_to_group(false) && !try_to_group(true) && pivot_)
      refuse(
          "--pivot: two runs have the same options and other counts; report on their folders "
          "apart");
  }

  /// Fails if two runs would put different figures into one cell, or without a pivot would look
  /// like one run.
  bool try_to_group(bool strictly) {
    groups_.clear();
    shared_.clear();
    std::map<std::pair<Parameters, std::vector<std::pair<double, std::string>>>, std::size_t> known;
    bool is_clear = true;
    for (std::size_t place = 0; place < rows_.size(); ++place) {
      shared_.push_back(shared_by(place, strictly));
      const auto [found, is_new] =
          known.try_emplace({shared_.back(), labels_of({place})}, groups_.size());
      Places& row = is_new || !pivot_ ? groups_.emplace_back() : groups_[found->second];
      is_clear = is_clear &&
                 (pivot_ ? std::ranges::none_of(row, [&](std::size_t x) { return clash(place, x); })
                         : is_new);
      row.push_back(place);
    }
    return is_clear;
  }

  [[nodiscard]] bool clash(std::size_t x, std::size_t y) const {
    return pivot_->cells[x] == pivot_->cells[y] &&
           std::ranges::any_of(columns_, [&](const RunColumn& column) {
             return !column.cells[x].empty() && !column.cells[y].empty() &&
                    column.cells[x] != column.cells[y];
           });
  }

  [[nodiscard]] std::vector<std::pair<double, std::string>> labels_of(const Places& row) const {
    std::vector<std::pair<double, std::string>> labels;
    for (const RunColumn& column : columns_) {
      if (column.is_label) labels.push_back(rank_of(column.cells[row.front()]));
    }
    return labels;
  }

  [[nodiscard]] bool is_shown(const std::string& option, const std::string& value) const {
    Parameters setting{{option, value}};
    without_variant(setting);
    const bool has_own_label = is_listed(option, not_among_options);
    const std::string within = setting.empty() ? "algorithm" : has_own_label ? option : "options";
    return std::ranges::any_of(columns_, [&](const RunColumn& x) {
      return x.key == within || (x.key == option && (x.is_label || !pivot_));
    });
  }

  /// Those in which the rows differ, and which no column shows.
  [[nodiscard]] std::vector<std::string> hidden_options() const {
    std::set<std::string> hidden;
    for (const Parameters& options : shared_) {
      Parameters differences;
      std::ranges::set_symmetric_difference(options, shared_.front(),
                                            std::inserter(differences, differences.end()));
      for (const auto& [name, value] : differences) {
        if (!is_shown(name, value)) hidden.insert(name);
      }
    }
    return {hidden.begin(), hidden.end()};
  }

  /// Adds the column of an option after the other labels, if that tells more rows apart.
  void add_label(const std::string& option, const Note& note) {
    const auto distinct = [&] {
      std::set<std::vector<std::pair<double, std::string>>> labels;
      for (const Places& row : groups_) labels.insert(labels_of(row));
      return labels.size();
    };
    const std::size_t before = distinct();
    const auto added = columns_.insert(std::ranges::find(columns_, false, &RunColumn::is_label),
                                       finder_.find_option(option));
    if (distinct() == before) {
      columns_.erase(added);
      return;
    }
    note(fmt::format("the table also has the column {}, which tells its rows apart", option));
    group();  // The runs of one row may differ in it, as those of several presets do in m.
  }

  [[nodiscard]] std::string caption(const std::vector<std::string>& hidden) const {
    Parameters common = shared_.front();
    std::erase_if(common, [&](const auto& x) {
      return is_shown(x.first, x.second) || std::ranges::count(hidden, x.first) > 0;
    });
    const std::string algorithm =
        common.contains("algorithm") ? " of " + common.at("algorithm") : "";
    const std::string setting = describe(common);
    return fmt::format(
        "Runs{}{}{}{}. Times are in steps.{}", algorithm, setting.empty() ? "" : " with ", setting,
        pivot_ ? ", by " + pivot_->key : "",
        hidden.empty() ? "" : fmt::format(" The rows also differ in {}.", joined(hidden, " and ")));
  }

  [[nodiscard]] std::set<std::pair<double, std::string>> pivot_values() const {
    std::set<std::pair<double, std::string>> values;
    for (const std::string& cell : pivot_->cells) values.insert(rank_of(cell));
    return values;
  }

  [[nodiscard]] std::string head_of(const std::string& value) const {
    if (value.empty()) return pivot_->key + " not given";
    return is_listed(pivot_->key, "algorithm,files,policy,preset") ? value
                                                                   : pivot_->key + " = " + value;
  }

  void add_column(Table& table, const Table::Column& head, const RunColumn& column,
                  const std::optional<std::string>& value) const {
    table.columns.push_back(head);
    for (std::size_t row = 0; row < groups_.size(); ++row) {
      std::string& cell = table.rows[row].emplace_back();
      for (const std::size_t place : groups_[row]) {
        if (cell.empty() && (!value || pivot_->cells[place] == *value)) cell = column.cells[place];
      }
    }
  }

  const Runs& rows_;
  const ColumnFinder& finder_;
  std::vector<RunColumn> columns_;
  std::optional<RunColumn> pivot_;
  /// For each run, and the runs of each row.
  std::vector<Parameters> shared_;
  std::vector<Places> groups_;
};

}  // namespace

Table chosen_table(const Runs& rows, const TableChoice& choice, const Note& note) {
  if (rows.empty())
    refuse(
        "no run has passed, so there is no table to choose from; drop --columns and --pivot to see "
        "why");
  const std::string list = choice.columns.value_or("algorithm,files,size,tcu_time,ios");
  std::vector<std::string_view> names = split_list(list);
  if (std::ranges::count(names, "") > 0)
    refuse("--columns has an empty name; write them as in algorithm,size,ios");
  std::vector<std::string_view> wanted = names;
  if (choice.pivot) wanted.emplace_back(*choice.pivot);
  const ColumnFinder finder(rows, wanted);

  std::optional<RunColumn> pivot;
  if (choice.pivot) pivot = finder.find_option(*choice.pivot);
  std::vector<RunColumn> columns;
  std::set<std::size_t> weak_bounds;
  for (const std::string_view name : names) {
    RunColumn column = finder.find(name);
    if (is_blank(column) && choice.columns)
      note(fmt::format("warning: no run has a value for the column {}", name));
    const bool is_left_out =
        (pivot && column.key == pivot->key) || (is_blank(column) && !choice.columns);
    if (is_left_out) continue;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (!column.is_bound || !rows[k]->has("certificate_skipped") || column.cells[k].empty())
        continue;
      column.cells[k] += choice.mark;
      weak_bounds.insert(k);
    }
    columns.push_back(std::move(column));
  }
  if (pivot && std::ranges::all_of(columns, &RunColumn::is_label))
    refuse("--pivot needs a cost or a bound to put across; add one to --columns, such as ios");
  Table table = TableMaker(rows, finder, std::move(columns), std::move(pivot)).table(note);
  if (weak_bounds.empty()) return table;
  const std::string caution = fmt::format(
      "{} of the runs skipped their certificate, and so may have far weaker lower bounds than the "
      "others",
      weak_bounds.size());
  note(fmt::format("warning: {}; declare the algorithm's class, or sweep with certify = true",
                   caution));
  table.caption +=
      fmt::format(" {}{}.", caution, choice.mark.empty() ? "" : "; they are marked " + choice.mark);
  return table;
}

}  // namespace tandem::experiments::detail
