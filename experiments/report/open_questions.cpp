#include <tandem/experiments/report/open_questions.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments::detail {
namespace {

constexpr Table::Kind numeric = Table::Kind::number;

double share_of(tcu::Count part, tcu::Count whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<tcu::Count>(whole, 1));
}

/// A series for each line that is `wanted`, as far as the plot has room.
template <class Wanted, class Value>
CostPlot plot_lines(const std::vector<RowLine>& lines, CostPlot plot, const Wanted& wanted,
                    const Value& value) {
  for (const RowLine& line : lines) {
    if (!wanted(line) || plot.series.size() == CostPlot::most_series) continue;
    CostPlot::Series series{line.variant, {}};
    for (const StoredRecord* row : line.rows) {
      if (const double y = value(*row); y > 0) series.samples.push_back({line.x(*row), y, {}});
    }
    if (series.samples.size() > 1) plot.series.push_back(series);
  }
  return plot;
}

void add_finding(Chapter& chapter, const std::string& name, Finding finding, const CostPlot& plot,
                 const Table& table) {
  if (table.rows.empty()) return;
  if (!plot.series.empty()) finding.figure = figure_of(name, table.caption, plot);
  chapter.findings.push_back(std::move(finding));
  chapter.tables.push_back({name, table});
}

void add_narrow_words(Chapter& chapter, const std::vector<StoredRecord>& rows,
                      const std::vector<RowLine>& lines) {
  Table table{{{"run"}, {"error", numeric}, {"verified"}},
              {},
              "The distance from the answer in full words, over the norm of that."};
  int exact = 0;
  int rounded = 0;
  for (const StoredRecord& row : rows) {
    if (!row.number("error")) continue;
    table.rows.push_back({row.name(), fmt::format("{:.2e}", *row.number("error")),
                          row.flag("verified") == true ? "yes" : "no"});
    if (row.flag("verified") == true) ++(row.number("error") == 0 ? exact : rounded);
  }
  add_finding(
      chapter, "precision",
      {"Narrow words",
       fmt::format("Of {} answers on narrow units, {} are exact, {} are within the format's "
                   "rounding, and {} are spoilt or cannot be verified.",
                   table.rows.size(), exact, rounded, std::ssize(table.rows) - exact - rounded),
       {}},
      plot_lines(
          lines, {"size N", "relative error"},
          [](const RowLine& line) { return line.axis == "size"; },
          [](const StoredRecord& row) { return row.number("error").value_or(0); }),
      table);
}

/// Gives whether the parameters had an Ozaki scheme.
bool without_ozaki(Parameters& parameters) {
  std::vector<std::string_view> via = split_list(parameters["via"]);
  const auto schemes = std::erase_if(via, [](auto x) { return x == "ozaki" || x == "ozaki-crt"; });
  parameters["via"] = joined(via, ",");
  if (schemes == 0) return false;
  for (const char* const name : {"slices", "moduli", "precision"}) parameters.erase(name);
  return true;
}

/// For each run that gets full words back, the same run on a unit that has them.
std::map<const StoredRecord*, const StoredRecord*> runs_in_full_words(const Runs& rows) {
  const auto is_plain = [](const StoredRecord* row) {
    Parameters parameters = row->parameters;
    return !without_ozaki(parameters);
  };
  std::map<const StoredRecord*, const StoredRecord*> plain_of;
  for (auto group : differing_only_in(without_ozaki, rows)) {
    // Only an answer can show that a chosen number of parts is enough.
    std::erase_if(group, [](const StoredRecord* row) {
      return !row->has("tcu") || (!row->flag("verified") && (row->parameters.contains("slices") ||
                                                             row->parameters.contains("moduli")));
    });
    const auto plain = std::ranges::find_if(group, is_plain);
    for (const StoredRecord* row : group) {
      if (plain != group.end() && !is_plain(row)) plain_of[row] = *plain;
    }
  }
  return plain_of;
}

void add_price_of_precision(Chapter& chapter, const Runs& rows, const std::vector<RowLine>& lines) {
  std::map<const StoredRecord*, const StoredRecord*> plain_of = runs_in_full_words(rows);
  const auto price = [&](const StoredRecord& row) {
    const StoredRecord* const plain = plain_of[&row];
    return plain == nullptr ? 0 : share_of(row.count("tcu/time"), plain->count("tcu/time"));
  };
  Table table{{{"run"}, {"calls", numeric, "times"}, {"TCU time", numeric, "times"}},
              {},
              "Full words from an int8 unit, over the same run on a unit that has them."};
  std::vector<double> prices;
  for (const StoredRecord* row : rows) {
    if (const StoredRecord* const plain = plain_of[row])
      table.rows.push_back(
          {row->name(),
           with_decimals(share_of(row->count("tcu/calls"), plain->count("tcu/calls")), 1),
           with_decimals(prices.emplace_back(price(*row)), 1)});
  }
  if (prices.empty()) return;
  add_finding(chapter, "ozaki",
              {"The price of precision",
               fmt::format("Getting full words back takes {} times the time.",
                           range_text(std::ranges::min(prices), std::ranges::max(prices), 0)),
               {}},
              plot_lines(
                  lines, {"size N", "time over that in full words"},
                  [](const RowLine& line) { return line.axis == "size"; }, price),
              table);
}

/// What the parallel time is made of: the four parts that no more units would shorten, or the work
/// itself.
std::pair<std::string, double> main_part(const StoredRecord& row) {
  const tcu::Cost& cost = tcu_cost_of(row);
  const tcu::Count units = parse_integer(row.parameters.at("units")).value_or(1);
  const auto calls = static_cast<double>(cost.calls);
  const double spread =
      share_of(cost.unit_time, units) - calls * share_of(row.count("latency"), units);
  std::map<std::string, double> parts{
      {"the latency of each call", calls * static_cast<double>(row.count("latency"))},
      {"calls with too few rows to share",
       std::max(0.0, calls * static_cast<double>(row.count("m")) - spread)},
      {"CPU steps that depend on each other", static_cast<double>(cost.serial_time)},
      {"work that still spreads", spread + share_of(cost.cpu_time - cost.serial_time, units)}};
  auto rest = static_cast<double>(cost.parallel_time);
  for (const auto& part : parts) rest -= part.second;
  parts["instructions shorter than P"] = rest;
  const auto& [name, time] =
      *std::ranges::max_element(parts, {}, [](const auto& part) { return part.second; });
  return {name, time / static_cast<double>(std::max<tcu::Count>(cost.parallel_time, 1))};
}

void add_scaling(Chapter& chapter, const std::vector<RowLine>& lines) {
  const auto along_units = [](const RowLine& line) {
    return line.axis == "units" && line.rows.front()->has("tcu");
  };
  const auto speedup = [](const StoredRecord& row) {
    return share_of(row.count("tcu/time"), row.count("tcu/parallel_time"));
  };
  Table table{{{"algorithm"},
               {"with"},
               {"half efficient up to P", numeric},
               {"largest P", numeric},
               {"speedup there", numeric},
               {"mostly spent on"},
               {"share", numeric, "%"}},
              {},
              "The TCU time over the parallel time. An algorithm is half efficient while that is "
              "at least P/2."};
  std::vector<std::string> sentences;
  for (const RowLine& line : lines) {
    if (!along_units(line)) continue;
    std::string efficient;
    for (const StoredRecord* row : line.rows) {
      if (2 * speedup(*row) >= line.x(*row)) efficient = with_decimals(line.x(*row), 0);
    }
    const StoredRecord& last = *line.rows.back();
    const auto [cause, share] = main_part(last);
    table.rows.push_back({line.variant, describe(setting_for_time(line)), efficient,
                          with_decimals(line.x(last), 0), with_decimals(speedup(last), 1), cause,
                          with_decimals(100 * share, 0)});
    sentences.push_back(
        fmt::format("{} gets {} times as fast, and then mostly spends its time on {}.",
                    line.variant, with_decimals(speedup(last), 1), cause));
  }
  add_finding(chapter, "scaling", {"Parallel units", joined(sentences, " "), {}},
              plot_lines(lines, {"units P", "speedup"}, along_units, speedup), table);
}

/// Of a native against a run that differs from it only in its algorithm, or only in its solver.
std::string tiling_sentence(const Runs& workloads) {
  std::optional<std::pair<double, const StoredRecord*>> best;
  for (const char* const name : {"algorithm", "via"}) {
    for (const auto& group : differing_only_in([=](Parameters& x) { x.erase(name); }, workloads)) {
      // Of several plain algorithms, the one with the fewest I/Os leaves tiling its own share.
      const auto ios = [](const StoredRecord* row) {
        return std::pair(is_native(*row) || row->parameters.contains("via"), row->count("em/ios"));
      };
      const StoredRecord* const plain = std::ranges::min(group, {}, ios);
      for (const StoredRecord* tiled : group) {
        const double gain = share_of(ios(plain).second, ios(tiled).second);
        if (!ios(plain).first && is_native(*tiled) && (!best || gain > best->first))
          best = {gain, tiled};
      }
    }
  }
  if (!best) return "The table has the cost of each run.";
  if (best->first < 1.05) return "With all else equal, tiling for the memory gains nothing here.";
  return fmt::format(
      "With all else equal, tiling for the memory divides the I/Os by up to {:.1f}, in {}.",
      best->first, best->second->name());
}

void add_workloads(Chapter& chapter, Runs rows, const std::vector<RowLine>& lines) {
  std::erase_if(rows, [](const StoredRecord* row) {
    return !row->has("em") ||
           !(row->text("problem") == "convolution-layer" ||
             row->text("problem") == "attention-head" || row->text("problem") == "network-layers");
  });
  Table table{{{"run"},
               {"TCU time", numeric, "steps"},
               {"I/Os", numeric},
               {"lower bound", numeric, "I/Os"},
               {"bound from"}},
              {},
              "Convolutions, attention and networks."};
  for (const StoredRecord* row : rows) {
    table.rows.push_back({row->name(), row->has("tcu") ? with_commas(row->count("tcu/time")) : "",
                          with_commas(row->count("em/ios")), with_commas(lower_bound_of(*row)),
                          bound_source_of(*row)});
  }
  add_finding(chapter, "networks", {"Networks", tiling_sentence(rows), {}},
              plot_lines(
                  lines, {"m", "I/Os"},
                  [](const RowLine& line) {
                    return line.axis == "m" &&
                           line.rows.front()->text("problem") == "attention-head";
                  },
                  [](const StoredRecord& row) {
                    return row.has("em") ? static_cast<double>(row.count("em/ios")) : 0;
                  }),
              table);
}

}  // namespace

Chapter open_questions(const std::vector<StoredRecord>& all, const Runs& passed,
                       const std::vector<RowLine>& lines) {
  Chapter chapter{.title = "The open questions", .folded = false};
  add_narrow_words(chapter, all, lines);
  add_price_of_precision(chapter, passed, lines);
  add_scaling(chapter, lines);
  add_workloads(chapter, passed, lines);
  return chapter;
}

}  // namespace tandem::experiments::detail
