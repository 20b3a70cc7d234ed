#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formulas/formula_text.hpp>
#include <tandem/experiments/formulas/notation.hpp>
#include <tandem/experiments/print/heading.hpp>
#include <tandem/experiments/run/json.hpp>
#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/experiments/text/version.hpp>

namespace tandem::experiments {
namespace {

struct CostName {
  const char* label;
  const char* key;
};
constexpr std::array<CostName, 3> cost_names{
    {{"TCU time", "tcu_time"}, {"weak time", "weak_time"}, {"I/Os", "ios"}}};
constexpr const char* no_exact_form = "no exact form was found";

/// Calls `visit(name, cost)` for the machines that were asked for.
void for_each_cost(const CostFormulas& found, const auto& visit) {
  for (std::size_t k = 0; k < cost_names.size(); ++k) {
    if (found.costs.at(k)) visit(cost_names.at(k), *found.costs.at(k));
  }
}

/// "strassen --scheme winograd --accumulate"
std::string invocation_of(const Request& request) {
  std::string text = detail::route_of(request);
  for (const auto& [name, value] : request.options)
    text += fmt::format(" --{}{}{}", name, value.empty() ? "" : " ", value);
  if (request.precision) text += " --precision " + request.precision->name;
  return text + (request.parameters.accumulates ? " --accumulate" : "");
}

std::string domain_sentence(const CostFormulas& found, Notation notation = Notation::text) {
  if (found.domain) return "The formulas hold where " + condition_of(found, notation) + ".";
  return found.request.fixes_m
             ? "No exact form was found."
             : "No exact form in N and s was found. There may be one for a given m.";
}

std::string symbols_sentence(const CostFormulas& found) {
  const FormulaRequest& request = found.request;
  const tcu::Parameters& unit = request.run.parameters;
  return fmt::format(
      "The instance of size N is {}. The unit is s×s{}, a call has latency ℓ{}, and M = {}.",
      found.instance, request.fixes_m ? fmt::format(" with s = {}", tcu::side_of(unit.m)) : "",
      request.fixes_latency ? fmt::format(" = {}", unit.latency) : "",
      request.run.io.memory ? std::to_string(*request.run.io.memory) : "3s²");
}

std::string evidence_sentence(const CostFormulas& found) {
  if (!found.domain) return "";
  const auto up_to = [&](const CostPoint& x) {
    return fmt::format("up to N = {}{}", with_commas(x.size),
                       found.request.fixes_m ? "" : " and s = " + with_commas(x.side));
  };
  return fmt::format(
      "They are inferred from the counts at {} points ({}), and confirmed at {} others ({}).",
      with_commas(found.fitted), up_to(found.largest_fitted), with_commas(found.confirmed),
      up_to(found.largest_confirmed));
}

std::string limits_sentence(const CostFormulas& found) {
  if (found.estimated_sides.empty()) return "";
  std::vector<std::string> sides;
  for (const tcu::Index side : found.estimated_sides) sides.push_back(std::to_string(side));
  return fmt::format(
      "Leading terms and ratios are for N → ∞{}. Those with ≈ are estimates from the largest runs "
      "at s = {}.",
      found.request.fixes_latency ? "" : " at ℓ = 0", with_and(sides));
}

/// What an estimate is limited to.
std::string proviso_of(const Growth& growth) {
  return (growth.at_side ? fmt::format(" for s = {}", *growth.at_side) : "") +
         (growth.is_settled ? "" : " (no limit is seen)");
}

std::string cell_of(const std::optional<Growth>& growth) {
  return growth ? "≈ " + written(*growth, Notation::text) + proviso_of(*growth) : "–";
}

detail::Json json_of(const std::optional<Growth>& growth) {
  if (!growth) return {};
  return {{"term", written(*growth, Notation::sympy)},
          {"coefficient", growth->coefficient},
          {"digits", growth->digits},
          {"only_at_s", detail::or_null(growth->at_side)},
          {"settled", growth->is_settled}};
}

/// A sum in LaTeX, with a new line of the display after every seven terms.
std::string in_lines(std::string_view sum) {
  std::string lines;
  int depth = 0;
  int terms = 0;
  for (; !sum.empty(); sum.remove_prefix(1)) {
    depth += sum[0] == '{' ? 1 : sum[0] == '}' ? -1 : 0;
    if (depth == 0 && (sum.starts_with(" + ") || sum.starts_with(" - ")) && ++terms % 7 == 0)
      lines += " \\\\\n  &\\quad{}";
    lines += sum[0];
  }
  return lines;
}

std::string latex_of(const std::optional<Growth>& growth) {
  if (!growth) return "\\text{unknown}";
  const std::string proviso = proviso_of(*growth);
  return "\\approx " + written(*growth, Notation::latex) +
         (proviso.empty() ? "" : "\\text{" + detail::latex_text(proviso) + "}");
}

}  // namespace

Table table_of(const CostFormulas& found) {
  constexpr auto formula = Table::Kind::formula;
  Table table{{{"cost"},
               {"formula", formula},
               {"leading term", formula},
               {"lower bound", formula},
               {"ratio", formula},
               {"source of the bound"}},
              {},
              fmt::format("Costs of {}. {} {} {}{}{}", invocation_of(found.request.run),
                          symbols_sentence(found), domain_sentence(found), evidence_sentence(found),
                          found.domain ? " " : "", limits_sentence(found))};
  for_each_cost(found, [&](const CostName& name, const CostFormula& cost) {
    table.rows.push_back(
        {name.label, cost.exact ? written(*cost.exact, Notation::text) : no_exact_form,
         !cost.leading.empty() ? written(cost.leading, Notation::text) : cell_of(cost.estimate),
         cell_of(cost.lower_bound), cell_of(cost.ratio), cost.bound_source});
  });
  return table;
}

Table with_context(const CostFormulas& found) {
  Table table = table_of(found);
  table.columns.insert(table.columns.begin(),
                       {{"algorithm", Table::Kind::group}, {"domain", Table::Kind::group}});
  for (auto& row : table.rows)
    row.insert(row.begin(),
               {invocation_of(found.request.run), found.domain ? condition_of(found) : ""});
  return table;
}

std::string to_text(const CostFormulas& found) {
  using detail::labelled;
  std::string text =
      labelled("algorithm", invocation_of(found.request.run) + ": " + found.summary) +
      labelled("symbols", symbols_sentence(found)) + "\n";
  Table table = table_of(found);
  table.columns.erase(table.columns.begin() + 1);
  for (auto& row : table.rows) {
    text += labelled(row[0], row[1]);
    row.erase(row.begin() + 1);
  }
  text += "\n" + labelled("domain", domain_sentence(found) + " " + evidence_sentence(found)) +
          "\n" + to_text(table) + "\n" + labelled("limits", limits_sentence(found));
  std::map<std::string, std::vector<std::string>> classes;
  for_each_cost(found, [&](const CostName& name, const CostFormula& cost) {
    if (cost.lower_bound) classes[cost.bound_covers].emplace_back(name.label);
  });
  for (const auto& [covers, costs] : classes)
    text += labelled("bound covers", fmt::format("For {}: every {}.", with_and(costs), covers));
  return text;
}

std::string to_json(const CostFormulas& found) {
  using detail::Json;
  const FormulaRequest& request = found.request;
  Json parameters = detail::json_of(detail::parameters_of(request.run));
  for (const char* name : {"algorithm", "count-only", request.fixes_m ? "" : "m",
                           request.fixes_latency ? "" : "latency"})
    parameters.erase(name);
  Json json{{"version", version()},        {"algorithm", request.run.algorithm},
            {"parameters", parameters},    {"domain", domain_sentence(found)},
            {"points", nullptr},           {"fitted", found.fitted},
            {"confirmed", found.confirmed}};
  if (const auto& domain = found.domain) {
    json["points"] = {{"N", written(*domain, Notation::sympy)},
                      {domain->steps == FormulaDomain::Steps::multiples ? "least_q" : "least_k",
                       domain->least_step},
                      {"least_s", domain->least_side},
                      {"largest_s", detail::or_null(domain->largest_side)},
                      {"largest_N", detail::or_null(domain->largest_size)},
                      {"some_are_refused", domain->has_refusals},
                      {"s_is_power_of_2", domain->side_is_power_of_two},
                      {"largest_confirmed_N", found.largest_confirmed.size},
                      {"largest_confirmed_s", found.largest_confirmed.side}};
  }
  for (const CostName& name : cost_names)
    json["formulas"][name.key] = nullptr, json["leading"][name.key] = nullptr;
  for_each_cost(found, [&](const CostName& name, const CostFormula& cost) {
    if (cost.exact) json["formulas"][name.key] = written(*cost.exact, Notation::sympy);
    json["leading"][name.key] = {
        {"exact", !cost.leading.empty() ? Json(written(cost.leading, Notation::sympy)) : Json()},
        {"estimate", json_of(cost.estimate)},
        {"lower_bound", json_of(cost.lower_bound)},
        {"source", cost.bound_source},
        {"covers", cost.bound_covers},
        {"proof", cost.bound_proof},
        {"ratio", json_of(cost.ratio)}};
  });
  json["failures"] = found.failures;
  return detail::dumped(json) + "\n";
}

std::string to_latex(const CostFormulas& found) {
  using detail::latex_text;
  std::vector<std::string> formulas;
  std::vector<std::string> limits;
  bool is_wide = false;
  for (const Table table = table_of(found); const auto& row : table.rows)
    is_wide = is_wide || display_width(row[2] + row[3] + row[4]) > 32;
  for_each_cost(found, [&](const CostName& name, const CostFormula& cost) {
    const std::string label = fmt::format("  \\text{{{}}} &", name.label);
    if (cost.exact)
      formulas.push_back(label + "= " + in_lines(written(*cost.exact, Notation::latex)));
    const char* const between = is_wide ? " \\\\\n  " : " & ";
    limits.push_back(
        fmt::format("{0}{1}{4}\\text{{lower bound}} &{2}{4}\\text{{ratio}} &{3}", label,
                    !cost.leading.empty() ? "\\sim " + written(cost.leading, Notation::latex)
                                          : latex_of(cost.estimate),
                    latex_of(cost.lower_bound), latex_of(cost.ratio), between));
  });
  const auto display = [](const std::vector<std::string>& lines) {
    return lines.empty() ? ""
                         : "\\begin{align*}\n" + joined(lines, " \\\\\n") + "\n\\end{align*}\n";
  };
  return fmt::format("% Needs \\usepackage{{amsmath}}.\n{}\n{}{}\n{}",
                     latex_text(fmt::format("Costs of {}. {} ", invocation_of(found.request.run),
                                            symbols_sentence(found))) +
                         domain_sentence(found, Notation::latex),
                     display(formulas),
                     latex_text(trimmed(evidence_sentence(found) + " " + limits_sentence(found))),
                     display(limits));
}

}  // namespace tandem::experiments
