#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/experiments/catalogue/composition.hpp>
#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/errors.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tandem::experiments {
namespace {

using detail::Link;

void require_plain_word(const std::string& name, const char* what) {
  if (!name.empty() && name.front() != '-' &&
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string::npos)
    return;
  throw InputError(fmt::format("{} cannot name {}; use lower-case letters, digits, - and _",
                               in_quotes(name), what));
}

bool is_option_of_a_command(const std::string& name) {
  static const std::set<std::string> others{"algorithm", "files", "format", "output",
                                            "trace",     "help",  "out",    "jobs",
                                            "shard",     "grid",  "sha256"};
  for (const auto& options : {detail::job_options(), detail::reading_options(),
                              detail::execution_options(), detail::io_machine_options()}) {
    for (const Option& option : options) {
      if (option.name == name) return true;
    }
  }
  return others.contains(name);
}

void require_same_kind(const Option& option, const std::vector<Option>& known,
                       const std::string& owner) {
  for (const Option& other : known) {
    if (other.name != option.name || other.value.empty() == option.value.empty()) continue;
    throw InputError(fmt::format("--{} {} for {}; choose another name, or do the same", option.name,
                                 other.value.empty() ? "is a flag" : "takes a value", owner));
  }
}

template <class Links>
std::string solvers_of(const Links& links, const std::string& problem) {
  std::vector<std::string_view> names;
  for (const auto& link : links) {
    if (link->from.info.name == problem) names.emplace_back(link->name);
  }
  return names.empty() ? "add an algorithm for it first"
                       : fmt::format("choose one of: {}", fmt::join(names, ", "));
}

}  // namespace

void Catalogue::require_plan(const std::string& name, bool has_plan) {
  if (!has_plan) throw InputError(fmt::format("{} has no plan; set its .plan", in_quotes(name)));
}

void Catalogue::check_addition(const std::string& name, const std::vector<Option>& options) const {
  require_plain_word(name, "an algorithm or a reduction");
  if (const auto link = link_named(name); link || model_named(name) != nullptr) {
    throw InputError(fmt::format("the catalogue already has {} {}; choose another name",
                                 link && !link->to ? "an algorithm" : "a reduction",
                                 in_quotes(name)));
  }
  for (const Option& option : options) {
    require_plain_word(option.name, "an option");
    if (is_option_of_a_command(option.name)) {
      throw InputError(fmt::format(
          "{} cannot have --{}, which the commands have; choose another name", name, option.name));
    }
    for (const Algorithm& other : algorithms_) require_same_kind(option, other.options, other.name);
    for (const ModelReduction& other : models_)
      require_same_kind(option, other.options, other.name);
  }
}

void Catalogue::add_link(Link link) {
  check_addition(link.name, link.options);
  check_addition(link.name, link.from.info.options);
  require_plain_word(link.from.info.name, "a problem");
  for (const auto& known : links_) {
    for (const auto& problem : {link.from, link.to.value_or(link.from)}) {
      if (known->from.info.name != problem.info.name || known->from.type == problem.type) continue;
      throw InputError(
          fmt::format("the catalogue already has another problem {}; choose another name",
                      in_quotes(problem.info.name)));
    }
  }
  Links chain{std::make_shared<const Link>(std::move(link))};
  extend_by_defaults(chain);
  algorithms_.push_back(detail::compose(chain, {}));
  links_.push_back(chain.front());
}

void Catalogue::add(ModelReduction reduction) {
  require_plan(reduction.name, reduction.plan != nullptr);
  check_addition(reduction.name, reduction.options);
  models_.push_back(std::move(reduction));
}

std::shared_ptr<const Link> Catalogue::link_named(std::string_view name) const {
  for (const auto& link : links_) {
    if (link->name == name) return link;
  }
  return nullptr;
}

const ModelReduction* Catalogue::model_named(std::string_view name) const {
  for (const ModelReduction& model : models_) {
    if (model.name == name) return &model;
  }
  return nullptr;
}

void Catalogue::extend(Links& chain, const std::string& name, const std::string& role) const {
  const Link& last = *chain.back();
  const auto next = name == chain.front()->name ? chain.front() : link_named(name);
  if (!next) {
    throw InputError(fmt::format("{} {} is unknown; {}", role, in_quotes(name),
                                 solvers_of(links_, last.to.value_or(last.from).info.name)));
  }
  const std::string& solves = next->from.info.name;
  const auto comes_back = [&](const auto& link) {
    return link->to &&
           (link->from.type == next->from.type || (next->to && link->from.type == next->to->type));
  };
  if (const auto start = std::find_if(chain.begin(), chain.end(), comes_back);
      start != chain.end()) {
    const bool fits = last.to && last.to->type == next->from.type;
    if (fits || std::find(start, chain.end(), next) != chain.end()) {
      std::string path;
      for (auto link = start; link != chain.end(); ++link) path += (*link)->name + " → ";
      throw InputError(fmt::format(
          "{} {} closes a cycle of reductions, {}{}, which comes back to {}; end the chain with an "
          "algorithm",
          role, name, path, name, (*start)->from.info.name));
    }
  }
  if (!last.to) {
    throw InputError(fmt::format(
        "{} {} does not fit: {} solves {} itself, and makes no instance of {}; drop it, or run "
        "'tandem run {}'",
        role, name, last.name, last.from.info.name, solves, name));
  }
  if (last.to->type != next->from.type) {
    throw InputError(fmt::format(
        "{} {} does not fit: it solves {}, and {} makes instances of {}; {}", role, name, solves,
        last.name, last.to->info.name, solvers_of(links_, last.to->info.name)));
  }
  chain.push_back(next);
}

void Catalogue::extend_by_defaults(Links& chain) const {
  while (chain.back()->to)
    extend(chain, chain.back()->default_solver, chain.back()->name + "'s default solver");
}

Algorithm Catalogue::find(std::string_view name, const std::vector<std::string>& via) const {
  std::vector<std::string_view> names;
  for (const auto& link : links_) names.emplace_back(link->name);
  if (model_named(name) != nullptr) {
    throw InputError(fmt::format(
        "{0} is a model reduction, and solves no problem; give an algorithm, and --via {0}", name));
  }
  Links chain{link_named(name)};
  if (!chain.front()) {
    throw InputError(fmt::format("unknown algorithm {}; choose one of: {}", in_quotes(name),
                                 fmt::join(names, ", ")));
  }
  for (const ModelReduction& model : models_) names.emplace_back(model.name);

  std::vector<ModelReduction> stack;
  for (const std::string& step : via) {
    if (const ModelReduction* const model = model_named(step)) {
      if (std::count(via.begin(), via.end(), step) > 1) {
        throw InputError(fmt::format(
            "--via {} would stand on itself, in a cycle of reductions; give it once", step));
      }
      stack.push_back(*model);
    } else if (link_named(step)) {
      extend(chain, step, "--via");
    } else {
      throw InputError(
          fmt::format("--via {} is no reduction or algorithm; did you mean '{}'? "
                      "'tandem list' shows them all",
                      in_quotes(step), nearest(step, names)));
    }
  }
  extend_by_defaults(chain);
  return detail::compose(chain, stack);
}

std::vector<ProblemInfo> Catalogue::problems() const {
  std::vector<ProblemInfo> found;
  std::set<std::string> names;
  for (const auto& link : links_) {
    if (names.insert(link->from.info.name).second) found.push_back(link->from.info);
  }
  return found;
}

std::vector<ReductionInfo> Catalogue::problem_reductions() const {
  std::vector<ReductionInfo> found;
  for (const auto& link : links_) {
    if (!link->to) continue;
    found.push_back({link->name, link->summary, link->from.info.name, link->to->info.name,
                     link->default_solver, link->keeps});
  }
  return found;
}

}  // namespace tandem::experiments
