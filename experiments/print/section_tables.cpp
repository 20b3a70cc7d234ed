#include <tandem/experiments/print/section_tables.hpp>
#include <tandem/experiments/run/json.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

/// A count is never rounded.
std::string cell_of(const Field& field) {
  if (const auto* const text = std::get_if<std::string>(&field.value)) return *text;
  if (const auto* const whole = std::get_if<tcu::Count>(&field.value)) return with_commas(*whole);
  const auto* const real = std::get_if<double>(&field.value);
  if (real == nullptr) return std::get<bool>(field.value) ? "yes" : "no";
  if (!(std::abs(*real) >= 1000 && std::abs(*real) < 0x1p53)) return fmt::format("{}", *real);
  const std::string digits = fmt::format("{}", *real);
  return with_commas(static_cast<tcu::Count>(*real)) +
         digits.substr(std::min(digits.find('.'), digits.size()));
}

/// A table whose cells are found by key. A key that it does not know gets a new column.
class KeyedTable {
 public:
  explicit KeyedTable(bool parallel) {
    using enum Table::Kind;
    // Scripts may take the released columns by position.
    table.columns = {{"machine", group},
                     {"phase"},
                     {"calls", number},
                     {"unit time", number},
                     {"CPU time", number},
                     {"cycles", number},
                     {"misses", number},
                     {"reads", number},
                     {"writes", number},
                     {"cost", number},
                     {"unit"}};
    if (parallel) table.columns.push_back({"parallel time", number});
    table.columns.push_back({"source"});
    for (const Table::Column& column : table.columns)
      std::ranges::replace(keys_.emplace_back(lowered(column.title)), ' ', '_');
  }

  void add(const Fields& cells) {
    table.rows.emplace_back(keys_.size());
    for (const Field& cell : cells) {
      const auto column = std::ranges::find(keys_, cell.name) - keys_.begin();
      if (column == std::ssize(keys_)) {
        table.columns.push_back({keys_.emplace_back(cell.name), Table::Kind::number});
        for (auto& row : table.rows) row.resize(row.empty() ? 0 : keys_.size());
      }
      table.rows.back()[column] = cell_of(cell);
    }
  }

  void add(const Section& section) {
    const auto add_counts = [&](const std::string& phase, Fields cells) {
      const std::string& cost = section.cost.empty() ? section.counts.front().name : section.cost;
      // The machines' serial time has a sentence in place of a column, and no cycles are a blank.
      std::erase_if(cells, [&](const Field& x) {
        return !section.place.starts_with(added_measures) &&
               (x.name == "serial_time" || (x.name == "cycles" && cell_of(x) == "0"));
      });
      for (Field& cell : cells) cell.name = cell.name == cost ? "cost" : cell.name;
      cells.insert(cells.end(),
                   {{"machine", section.title}, {"phase", phase}, {"unit", section.unit}});
      add(cells);
    };
    if (!section.counts.empty()) {
      const bool named =
          std::ranges::any_of(section.phases, [](const auto& x) { return !x.name.empty(); });
      for (const auto& [name, counts] : named ? section.phases : std::vector<Section::Phase>())
        add_counts(name.empty() ? "other" : name, counts);
      add_counts(named ? "total" : "", section.counts);
      if (named) table.part();
    }
    for (const Fields& row : section.rows) add(row);
  }

  Table table;

 private:
  std::vector<std::string> keys_;
};

}  // namespace

Table cost_table(const Record& record, bool with_bounds) {
  KeyedTable keyed(record.request.parameters.units.has_value());
  const std::vector<Section> sections = record.sections();
  for (const Section& section : sections) {
    if (!section.title.empty()) keyed.add(section);
  }
  keyed.table.part();
  for (const Section& section : sections) {
    if (section.title.empty() && with_bounds) keyed.add(section);
  }
  return keyed.table;
}

std::string sentences_of(const Record& record, bool about_the_answer,
                         std::string Section::Check::*form) {
  std::string text;
  for (const Section& section : record.sections()) {
    for (const Section::Check& check : section.checks) {
      if (section.is_about_the_answer == about_the_answer && !(check.*form).empty())
        text += labelled(check.label, check.*form);
    }
  }
  return text;
}

void append_added_counts(Table& table, const std::vector<std::vector<Section>>& sections,
                         const std::string& missing) {
  const std::ptrdiff_t first = std::ssize(table.columns);
  const auto column_of = [&](const Section& section, const Field& count) {
    const Table::Column wanted{
        count.name == section.title ? count.name : fmt::format("{}: {}", section.title, count.name),
        Table::Kind::number, &count == section.counts.data() ? section.unit : ""};
    const auto column = std::ranges::find(table.columns.begin() + first, table.columns.end(),
                                          wanted.heading(), &Table::Column::heading) -
                        table.columns.begin();
    if (column < std::ssize(table.columns)) return column;
    table.columns.push_back(wanted);
    for (auto& row : table.rows) row.push_back(missing);
    return column;
  };
  for (std::size_t k = 0; k < sections.size(); ++k) {
    for (const Section& section : sections[k]) {
      if (!section.place.starts_with(added_measures)) continue;
      for (const Field& count : section.counts) {
        const auto column = column_of(section, count);
        table.rows[k][column] = cell_of(count);
      }
    }
  }
}

}  // namespace tandem::experiments::detail
