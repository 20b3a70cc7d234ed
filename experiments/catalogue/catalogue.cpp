#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/experiments/catalogue/composition.hpp>
#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

using detail::Link;

void require_plain_word(const std::string& name, const char* what) {
  if (!name.empty() && name.front() != '-' &&
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string::npos)
    return;
  refuse("{} cannot name {}; use lower-case letters, digits, - and _", in_quotes(name), what);
}

bool is_option_of_a_command(const std::string& name) {
  return is_listed(name, "algorithm,files,format,output,trace,help,out,jobs,shard,grid,sha256") ||
         (detail::is_request_option(name) && !detail::has_trait(name, detail::replaceable));
}

/// Two parts may share an option of one kind. A measure's are its own, since a report takes them to
/// change no other count.
bool clash(const Option& x, const Option& y, bool of_a_measure) {
  return x.name == y.name && (of_a_measure || x.value.empty() != y.value.empty());
}

void require_no_clash(const Option& option, std::string_view owner, std::span<const Option> known,
                      bool of_a_measure) {
  if (std::ranges::none_of(known, [&](const Option& x) { return clash(option, x, of_a_measure); }))
    return;
  if (of_a_measure) refuse("--{} belongs to {}; choose another name", option.name, owner);
  refuse("--{} {} for {}; choose another name, or do the same", option.name,
         option.value.empty() ? "takes a value" : "is a flag", owner);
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
  if (!has_plan) refuse("{} has no plan; set its .plan", in_quotes(name));
}

void Catalogue::check_addition(const std::string& name, const std::vector<Option>& own,
                               bool is_measure) const {
  require_plain_word(name, is_measure ? "a measure" : "an algorithm or a reduction");
  const auto link = link_named(name);
  if (is_measure && std::ranges::count(measures_, name, &Measure::name) > 0)
    refuse("the catalogue already has a measure {}; choose another name", in_quotes(name));
  if (!is_measure && (link || model_named(name) != nullptr)) {
    refuse("the catalogue already has {} {}; choose another name",
           link && !link->to ? "an algorithm" : "a reduction", in_quotes(name));
  }
  const auto owners = options();
  for (const Option& option : own) {
    require_plain_word(option.name, "an option");
    if (is_option_of_a_command(option.name))
      refuse("{} cannot have --{}, which the commands have; choose another name", name,
             option.name);
    for (std::size_t k = 0; k < owners.size(); ++k)
      require_no_clash(option, owners[k].first, owners[k].second,
                       is_measure || k + measures_.size() >= owners.size());
  }
}

void Catalogue::admit(const std::string& name, const std::vector<Option>& options,
                      const std::vector<AnyProblem>& problems,
                      const std::function<void(Catalogue&)>& insert, bool is_measure) {
  std::set<std::string> replaced;
  const auto examine = [&](const auto& part, bool clashes) {
    for (const Option& option : options) {
      clashes = clashes || std::ranges::any_of(part.options, [&](const Option& other) {
                  return clash(option, other, is_measure);
                });
    }
    if (replaceable_.contains(part.name) && (clashes || (part.name == name && !is_measure)))
      replaced.insert(part.name);
  };
  const auto name_taken_by = [&](const AnyProblem& known) {
    return std::ranges::any_of(problems, [&](const AnyProblem& problem) {
      return problem.info.name == known.info.name && problem != known;
    });
  };
  for (std::size_t k = 0; k < links_.size(); ++k)
    examine(algorithms_[k],
            replaced.contains(links_[k]->default_solver) || name_taken_by(links_[k]->from));
  for (const ModelReduction& model : models_) examine(model, false);

  std::optional<Catalogue> copy;
  Catalogue& rest = replaced.empty() ? *this : copy.emplace(*this);
  std::erase_if(rest.links_, [&](const auto& link) { return replaced.contains(link->name); });
  std::erase_if(rest.algorithms_, [&](const auto& part) { return replaced.contains(part.name); });
  std::erase_if(rest.models_, [&](const auto& part) { return replaced.contains(part.name); });
  for (const std::string& gone : replaced) rest.replaceable_.erase(gone);
  rest.check_addition(name, options, is_measure);
  for (const auto& link : rest.links_) {
    if (!name_taken_by(link->from)) continue;
    refuse("the catalogue already has another problem {}; choose another name",
           in_quotes(link->from.info.name));
  }
  insert(rest);
  if (copy) *this = std::move(*copy);
}

void Catalogue::add_link(const Link& link) {
  require_plain_word(link.from.info.name, "a problem");
  std::vector<Option> options = link.options;
  options.insert(options.end(), link.from.info.options.begin(), link.from.info.options.end());
  admit(link.name, options, {link.from, link.to.value_or(link.from)}, [&](Catalogue& rest) {
    const auto added = std::make_shared<Link>(link);
    added->plan = [name = link.name, plan = link.plan](const auto&... arguments) {
      AnyPlan made = plan(arguments...);
      if (!made.solve.run) refuse("the plan of {} has no solver; set its .solve", name);
      return made;
    };
    Links chain{added};
    rest.extend_by_defaults(chain);
    rest.algorithms_.push_back(detail::compose(chain, {}, {}));
    rest.links_.push_back(chain.front());
  });
}

void Catalogue::add(const AnyProblem& problem, const AnyEntry& entry) {
  require_plan(entry.name, entry.plan != nullptr);
  const auto plan = [own = entry.plan](const Request& request, const AnySizes& sizes,
                                       detail::Chain) { return own(request, sizes); };
  Link link{entry.name, entry.summary, entry.options, entry.oblivious, entry.why_not_oblivious,
            problem,    plan,          entry.native};
  link.twin = entry.twin;
  link.least_memory = entry.least_memory;
  add_link(link);
}

void Catalogue::add_via(const Link& reduction) {
  const auto entry = std::ranges::find(links_, link_named(reduction.name));
  if (entry == links_.end() || (*entry)->to || (*entry)->from != reduction.from) {
    refuse("the catalogue has no algorithm {} for {}; add it first", in_quotes(reduction.name),
           reduction.from.info.name);
  }
  const auto both = std::make_shared<Link>(**entry);
  both->with_solver = std::make_shared<const Link>(reduction);
  *entry = both;
}

void Catalogue::add(const AnyProblem& from, const AnyProblem& to, const AnyReduction& reduction) {
  require_plan(reduction.name, reduction.plan != nullptr);
  add_link(detail::link_of(from, to, reduction));
}

void Catalogue::add(ModelReduction reduction) {
  require_plan(reduction.name, reduction.plan != nullptr);
  admit(reduction.name, reduction.options, {},
        [&](Catalogue& rest) { rest.models_.push_back(std::move(reduction)); });
}

void Catalogue::add_measure(Measure measure) {
  require_plan(measure.name, measure.plan != nullptr);
  admit(
      measure.name, measure.options, {},
      [&](Catalogue& rest) { rest.measures_.push_back(std::move(measure)); }, true);
}

void Catalogue::add_policy(PolicyEntry policy) {
  require_plain_word(policy.name, "a policy");
  if (!policy.make) refuse("the policy {} makes nothing; set its .make", policy.name);
  if (std::ranges::count(policies_, policy.name, &PolicyEntry::name) > 0)
    refuse("the catalogue already has a policy {}; choose another name", in_quotes(policy.name));
  policies_.push_back(std::move(policy));
}

const PolicyEntry& Catalogue::policy(std::string_view name) const {
  std::vector<std::string_view> names;
  for (const PolicyEntry& policy : policies_) names.emplace_back(policy.name);
  return policies_[detail::choice_option("policy", name, names)];
}

std::vector<std::pair<std::string_view, std::span<const Option>>> Catalogue::options() const {
  std::vector<std::pair<std::string_view, std::span<const Option>>> all;
  const auto add_part = [&](const auto& part) { all.emplace_back(part.name, part.options); };
  std::ranges::for_each(algorithms_, add_part);
  std::ranges::for_each(models_, add_part);
  std::ranges::for_each(measures_, add_part);
  return all;
}

bool Catalogue::has_option(std::string_view name) const {
  return std::ranges::any_of(options(), [&](const auto& owner) {
    return std::ranges::count(owner.second, name, &Option::name) > 0;
  });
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
  if (chain.back()->with_solver) chain.back() = chain.back()->with_solver;
  const Link& last = *chain.back();
  const auto next = name == chain.front()->name ? chain.front() : link_named(name);
  if (!next) {
    refuse("{} {} is unknown; {}", role, in_quotes(name),
           solvers_of(links_, last.to.value_or(last.from).info.name));
  }
  const std::string& solves = next->from.info.name;
  if (const auto start = std::ranges::find(chain, next); start != chain.end() && next->to) {
    std::string path;
    for (auto link = start; link != chain.end(); ++link) path += (*link)->name + " → ";
    refuse(
        "{} {} closes a cycle of reductions, {}{}, which comes back to {}; end the chain with an "
        "algorithm",
        role, name, path, name, solves);
  }
  if (!last.to) {
    refuse(
        "{} {} does not fit: {} solves {} itself, and makes no instance of {}; drop it, or run "
        "'tandem run {}'",
        role, name, last.name, last.from.info.name, solves, name);
  }
  if (*last.to != next->from) {
    refuse("{} {} does not fit: it solves {}, and {} makes instances of {}; {}", role, name, solves,
           last.name, last.to->info.name, solvers_of(links_, last.to->info.name));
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
    refuse("{0} is a model reduction, and solves no problem; give an algorithm, and --via {0}",
           name);
  }
  Links chain{link_named(name)};
  if (!chain.front()) {
    refuse("unknown algorithm {}; choose one of: {}", in_quotes(name), fmt::join(names, ", "));
  }
  for (const ModelReduction& model : models_) names.emplace_back(model.name);

  std::vector<ModelReduction> stack;
  for (const std::string& step : via) {
    if (const ModelReduction* const model = model_named(step)) {
      if (std::count(via.begin(), via.end(), step) > 1) {
        refuse("--via {} would stand on itself, in a cycle of reductions; give it once", step);
      }
      stack.push_back(*model);
    } else if (link_named(step)) {
      extend(chain, step, "--via");
    } else {
      refuse(
          "--via {} is no reduction or algorithm; did you mean '{}'? 'tandem list' shows them all",
          in_quotes(step), nearest(step, names));
    }
  }
  extend_by_defaults(chain);
  return detail::compose(chain, stack, measures_);
}

AnyProblem Catalogue::problem(std::string_view name) const {
  std::set<std::string_view> names;
  for (const auto& link : links_) {
    if (link->from.info.name == name) return link->from;
    names.insert(link->from.info.name);
  }
  refuse("unknown problem {}; choose one of: {}", in_quotes(name), fmt::join(names, ", "));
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
