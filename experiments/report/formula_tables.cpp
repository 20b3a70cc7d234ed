#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formulas/formula_text.hpp>
#include <tandem/experiments/formulas/point_counter.hpp>
#include <tandem/experiments/report/formula_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments::detail {
namespace {

constexpr std::array<const char*, kinds_of_cost> stored_costs{"tcu/time", "weak/time", "em/ios"};

/// What a formula is for: all that bears on a row's counts, but N, m, ℓ and the I/O machine.
OptionValues options_of(const StoredRecord& row) {
  OptionValues options(row.parameters.begin(), row.parameters.end());
  std::erase_if(options, [](const auto& x) {
    return is_request_option(x.first) ? !has_trait(x.first, makes_variants) || x.first == "units"
                                      : is_listed(x.first, "algorithm,sha256");
  });
  return options;
}

Request request_of(const Catalogue& catalogue, const StoredRecord& row) {
  OptionValues values = options_of(row);
  for (const char* name : {"size", "m", "preset", "latency", "memory"}) {
    if (row.parameters.contains(name)) values[name] = row.parameters.at(name);
  }
  return request_from(catalogue, row.text("algorithm"), {}, values);
}

/// Whether a row has the counts that the formulas give for it. Nothing if it lies outside their
/// domain, or is for another M or B.
std::optional<bool> agrees(const Catalogue& catalogue, const CostFormulas& found,
                           const StoredRecord& row) {
  const Request run = request_of(catalogue, row);
  const bool has_blocks = row.has("em/block") && row.count("em/block") > 1 &&
                          row.text("em/policy") == name_of(Policy::theorem);
  if (run.io_parameters().memory != run.theorem_parameters().memory || has_blocks)
    return std::nullopt;
  const CostPoint point{*run.size, tcu::side_of(run.parameters.m), run.parameters.latency};
  std::optional<bool> all;
  for (std::size_t cost = 0; cost < kinds_of_cost; ++cost) {
    const bool is_paged =
        cost + 1 == kinds_of_cost && row.text("em/policy") != name_of(Policy::theorem);
    const std::optional<tcu::Count> value = found.value_at(cost, point);
    if (value && row.has(stored_costs.at(cost)) && !is_paged)
      all = all.value_or(true) && row.count(stored_costs.at(cost)) == *value;
  }
  return all;
}

/// The rows with generated instances, by what a formula is for. A variant whose options are axes
/// would have many such groups, and gets those three that have the fewest options. Stacks of
/// reductions and narrow units are left out, since they multiply the variants and are slow to
/// count.
std::vector<Runs> groups_of(const Runs& rows) {
  std::map<std::string, std::map<std::pair<std::size_t, OptionValues>, Runs>> variants;
  for (const StoredRecord* row : rows) {
    const OptionValues options = options_of(*row);
    if (row->parameters.contains("size") && !options.contains("via") &&
        !options.contains("precision"))
      variants[variant_of(*row)][{options.size(), options}].push_back(row);
  }
  std::vector<Runs> groups;
  for (const auto& [variant, by_options] : variants) {
    for (int taken = 0; const auto& [options, alike] : by_options) {
      if (++taken <= 3) groups.push_back(alike);
    }
  }
  return groups;
}

/// `columns` of a variant's own table go to the end of `all`.
void append(Table& all, const Table& own, std::initializer_list<std::size_t> columns) {
  all.part();
  all.columns.clear();
  for (const std::size_t k : columns) all.columns.push_back(own.columns.at(k));
  for (const auto& row : own.rows) {
    all.rows.emplace_back();
    for (const std::size_t k : columns) all.rows.back().push_back(row.at(k));
  }
}

}  // namespace

Chapter formula_chapter(const Catalogue& catalogue, const Runs& rows, const Note& warn) {
  Table formulas{{},
                 {},
                 "Exact costs at M = 3m, for a unit of s×s. They are inferred from counts and "
                 "confirmed at other points. The last column counts this report's rows in the "
                 "domain, all of which agree."};
  Table limits{{},
               {},
               "The leading terms for N → ∞ at ℓ = 0. Those with ≈ are estimates from the "
               "largest runs."};
  for (const Runs& alike : groups_of(rows)) {
    const std::string variant = variant_of(*alike.front());
    CostFormulas found;
    tcu::Count agreeing = 0;
    try {
      const StoredRecord& first = *alike.front();
      found = find_formulas(catalogue, {.run = request_from(catalogue, first.text("algorithm"), {},
                                                            options_of(first)),
                                        .is_brief = true});
      for (const StoredRecord* row : alike) {
        const std::optional<bool> holds = agrees(catalogue, found, *row);
        agreeing += holds == true ? 1 : 0;
        if (holds != false) continue;
        warn(
            fmt::format("warning: there are no formulas for {}, since they do not give the counts "
                        "of {}; was it run by another program, or with other files?",
                        variant, row->name()));
        found.domain.reset();
      }
    } catch (const InputError&) {  // It needs data, or is not in this program.
      continue;
    } catch (const std::exception& error) {  // The rows are still worth their report.
      warn(fmt::format("warning: there are no formulas for {}: {}", variant, error.what()));
      continue;
    }
    if (!found.domain) continue;
    Table own = with_context(found);
    own.columns.insert(own.columns.end(), {{"confirmed", Table::Kind::number, "points"},
                                           {"rows", Table::Kind::number}});
    for (auto& row : own.rows)
      row.insert(row.end(), {with_commas(found.confirmed), with_commas(agreeing)});
    append(formulas, own, {0, 1, 2, 3, 8, 9});
    append(limits, own, {0, 2, 4, 5, 6, 7});
  }
  return {"Formulas", "", {{"formulas", formulas}, {"leading-terms", limits}}};
}

}  // namespace tandem::experiments::detail
