#include <tandem/experiments/print/section_tables.hpp>
#include <tandem/experiments/report/run_columns.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>

namespace tandem::experiments::detail {
namespace {

using CellOf = std::function<std::string(const StoredRecord&)>;

RunColumn column_from(const Runs& rows, std::string key, Table::Column head,
                      const CellOf& cell_of) {
  RunColumn column{std::move(key), std::move(head), {}};
  for (const StoredRecord* row : rows) column.cells.push_back(cell_of(*row));
  return column;
}

/// A count is never rounded.
CellOf value_at(const std::string& path) {
  return [path](const StoredRecord& row) -> std::string {
    if (const auto flag = row.flag(path)) return *flag ? "yes" : "no";
    const std::optional<double> number = row.number(path);
    if (!number) return row.text(path);
    return row.count(path) > 0 ? with_commas(row.count(path)) : fmt::format("{:.6g}", *number);
  };
}

CellOf ratio_of_counts(const char* path, const char* bound) {
  return [=](const StoredRecord& row) -> std::string {
    if (!row.has(path) || row.count(bound) == 0) return "";
    return ratio_text(row.count(path), row.count(bound));
  };
}

/// Of the bound that the whole run attains, where that applies.
CellOf of_time_bound(std::string (*cell_of)(const TimeBound&, const StoredRecord&)) {
  return [cell_of](const StoredRecord& row) {
    std::string cell;
    for (const TimeBound& bound : time_bounds_of(row)) {
      if (bound.phase.empty()) cell = bound.applies ? cell_of(bound, row) : "";
    }
    return cell;
  };
}

std::vector<RunColumn> label_columns(const Runs& rows,
                                     const std::vector<std::string>& shown_apart) {
  const auto without_those = [&](StoredRecord row) {
    for (const std::string& name : shown_apart) {
      row.parameters.erase(name);
      row.measure_options.erase(name);
    }
    return row;
  };
  const auto options_of = [&](const StoredRecord& whole) {
    const StoredRecord row = without_those(whole);
    Parameters setting = setting_of(row);
    setting.insert(row.measure_options.begin(), row.measure_options.end());
    std::erase_if(setting, [](const auto& x) { return is_listed(x.first, not_among_options); });
    return describe(setting);
  };
  std::vector labels{
      column_from(rows, "algorithm", {"algorithm"},
                  [&](const StoredRecord& x) { return variant_of(without_those(x)); }),
      column_from(rows, "files", {"files"},
                  [](const StoredRecord& x) {
                    return x.parameters.contains("files") ? x.parameters.at("files") : "";
                  }),
      column_from(rows, "size", {"size", Table::Kind::number}, value_at("parameters/size")),
      column_from(rows, "options", {"options"}, options_of),
      column_from(rows, "m", {"m", Table::Kind::number, "words"}, value_at("m")),
      column_from(rows, "latency", {"latency", Table::Kind::number, "steps"}, value_at("latency"))};
  for (RunColumn& label : labels) label.is_label = true;
  return labels;
}

void add_counts_of_measures(std::vector<RunColumn>& columns, const Runs& rows) {
  std::vector<std::vector<Section>> sections(rows.size());
  std::ranges::transform(rows, sections.begin(), &StoredRecord::added_sections);
  Table added{{}, std::vector<std::vector<std::string>>(rows.size())};
  append_added_counts(added, sections);
  for (std::size_t k = 0; k < added.columns.size(); ++k) {
    columns.push_back({"", added.columns[k], {}});
    for (const auto& row : added.rows) columns.back().cells.push_back(row[k]);
  }
}

}  // namespace

std::vector<RunColumn> run_columns(const Runs& rows, const std::vector<std::string>& shown_apart) {
  std::vector<RunColumn> columns = label_columns(rows, shown_apart);
  const auto number = [&](const char* key, const char* title, const char* unit,
                          const CellOf& cell) {
    columns.push_back(column_from(rows, key, {title, Table::Kind::number, unit}, cell));
    const std::string_view name = key;
    columns.back().is_bound = name.ends_with("lower_bound") || name.ends_with("_ratio");
  };
  const auto text = [&](const char* key, const char* title, const CellOf& cell) {
    columns.push_back(column_from(rows, key, {title}, cell));
  };
  number("calls", "calls", "", value_at("tcu/calls"));
  number("unit_time", "unit time", "steps", value_at("tcu/unit_time"));
  number("cpu_time", "CPU time", "steps", value_at("tcu/cpu_time"));
  number("tcu_time", "TCU time", "steps", value_at("tcu/time"));
  number("weak_time", "weak time", "steps", value_at("weak/time"));
  number("memory", "M", "words", value_at("em/memory"));
  number("reads", "reads", "", value_at("em/reads"));
  number("writes", "writes", "", value_at("em/writes"));
  number("ios", "I/Os", "", value_at("em/ios"));
  number("lower_bound", "lower bound", "I/Os", value_at("transfer/lower_bound"));
  number("tcu_lower_bound", "TCU lower bound", "steps", value_at("tcu_lower_bound/time"));
  number("weak_lower_bound", "weak lower bound", "steps", value_at("time_lower_bound/time"));
  number("ios_ratio", "I/Os/bound", "", ratio_of_counts("em/ios", "transfer/lower_bound"));
  number("tcu_ratio", "TCU time/bound", "", ratio_of_counts("tcu/time", "tcu_lower_bound/time"));
  number("weak_ratio", "weak time/bound", "",
         ratio_of_counts("weak/time", "time_lower_bound/time"));
  text("bound_source", "bound from", bound_source_of);
  text("bound_proof", "proof", value_at("transfer/proof"));
  number("time_bound", "time bound", "steps",
         of_time_bound([](const TimeBound& x, const StoredRecord& row) {
           return with_decimals(x.value(row.count("latency")), 0);
         }));
  text("time_bound_source", "time bound from",
       of_time_bound([](const TimeBound& x, const StoredRecord&) {
         return x.source + (x.as_stated ? "" : ", as built");
       }));
  text("verified", "verified",
       [](const StoredRecord& row) { return row.flag("verified") == true ? "yes" : "no"; });
  add_counts_of_measures(columns, rows);
  return columns;
}

RunColumn parameter_column(const Runs& rows, const std::string& name) {
  std::vector<std::optional<std::string>> values;
  for (const StoredRecord* row : rows) {
    const auto found = row->all_parameters().extract(name);
    values.push_back(found ? std::optional(found.mapped()) : std::nullopt);
  }
  const bool is_flag = std::ranges::count(values, "") > 0;
  const bool is_number = name != "sha256" && std::ranges::all_of(values, [](const auto& x) {
                           return !x || parse_real(*x);
                         });
  RunColumn column{name, {name, is_number ? Table::Kind::number : Table::Kind::text}, {}, true};
  for (const std::optional<std::string>& value : values) {
    const auto whole = is_number && value ? parse_integer(*value) : std::nullopt;
    column.cells.push_back(is_flag ? (value ? "yes" : "no")
                           : whole ? with_commas(*whole)
                                   : value.value_or(""));
  }
  return column;
}

RunColumn path_column(const Runs& rows, const std::string& path) {
  const bool is_number =
      std::ranges::any_of(rows, [&](const StoredRecord* x) { return x->number(path).has_value(); });
  return column_from(rows, path, {path, is_number ? Table::Kind::number : Table::Kind::text},
                     value_at(path));
}

Table table_of_runs(const std::vector<RunColumn>& columns, std::string_view keys,
                    std::string caption, bool with_measures) {
  const std::size_t rows = columns.front().cells.size();
  Table table{{}, std::vector<std::vector<std::string>>(rows), std::move(caption)};
  const std::string all_keys =
      fmt::format("algorithm,files,size,options,{}{}", keys, with_measures ? "," : "");
  for (const std::string_view key : split_list(all_keys)) {
    for (const RunColumn& column : columns) {
      if (column.key != key) continue;
      table.columns.push_back(column.head);
      for (std::size_t r = 0; r < rows; ++r) table.rows[r].push_back(column.cells[r]);
    }
  }
  return table;
}

}  // namespace tandem::experiments::detail
