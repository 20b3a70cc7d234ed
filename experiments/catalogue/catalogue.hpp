// What can be run. Whatever is added here gets every command, verification and the transfer check.
#pragma once

#include <tandem/experiments/catalogue/measure.hpp>
#include <tandem/experiments/catalogue/model_reduction.hpp>
#include <tandem/experiments/catalogue/policy.hpp>
#include <tandem/experiments/catalogue/reduction.hpp>
#include <tandem/reductions/bounds/lower_bounds.hpp>

#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments {

/// An algorithm for a problem, whose class is P or which is an AnyProblem.
template <class P>
struct Entry {
  std::string name;
  std::string summary;
  /// It sees the options and the instance's sizes, and never the data or the run. It throws
  /// InputError if the algorithm cannot do as asked. The solver outlives both arguments, so it
  /// captures by value.
  std::function<Plan<P>(const Request&, const typename P::Sizes&)> plan;
  /// Its own, beside the problem's.
  std::vector<Option> options{};
  /// Its instructions depend on the sizes alone, so that it can be counted without data.
  bool oblivious = false;
  /// If they do not, why.
  std::string why_not_oblivious = detail::not_said_to_be_oblivious;
  /// It is made for external memory, and keeps what it reserves within
  /// `request.io_parameters().memory`. That may be below 3m, and is at least 4.
  bool native = false;
  /// It is made for both machines, and keeps what it holds or reserves within that M, which is then
  /// at least `least_memory`. The catalogue sets aside what a model reduction needs.
  bool twin = false;
  tcu::Index least_memory = 3;
};

using AnyEntry = Entry<AnyProblem>;

/// A problem reduction, as it is listed.
struct ReductionInfo {
  std::string name;
  std::string summary;
  std::string from;
  std::string to;
  std::string default_solver;
  std::vector<ClassPair> keeps;
};

/// It starts with the known lower bounds, and the policies theorem, lru and opt.
///
/// Algorithms and reductions share one set of names, and problems have another. Each `add` throws
/// InputError, and changes nothing, for a name that is taken or is not one plain word, an option
/// that clashes with another, or a default solver that does not fit or closes a cycle.
///
/// What a release adds must not break a program that has its own of that name. So the entries and
/// options that are newer than 0.1.0 give way to any that clash with them.
class Catalogue {
 public:
  void add(const AnyProblem& problem, const AnyEntry& entry);
  void add(const AnyProblem& from, const AnyProblem& to, const AnyReduction& reduction);

  /// The same for problems that are classes.
  template <Problem P>
  void add(const Entry<P>& x) {
    require_plan(x.name, x.plan != nullptr);
    const auto plan = [typed = x.plan](const Request& request, const AnySizes& sizes) {
      return detail::erased_plan(typed(request, detail::typed_sizes<typename P::Sizes>(sizes)));
    };
    add(detail::erased_problem<P>(), {x.name, x.summary, plan, x.options, x.oblivious,
                                      x.why_not_oblivious, x.native, x.twin, x.least_memory});
  }
  template <Problem P, Problem Q>
  void add(const Reduction<P, Q>& reduction) {
    add(detail::reduced_problem<P>(), detail::erased_problem<Q>(),
        detail::erased_reduction(reduction));
  }

  /// Lets the entry of the same name take a solver through `--via`. It then runs as this reduction,
  /// and without one as before.
  template <Problem P, Problem Q>
  void add_via(const Reduction<P, Q>& reduction) {
    add_via(detail::link_of(detail::reduced_problem<P>(), detail::erased_problem<Q>(),
                            detail::erased_reduction(reduction)));
  }

  void add(ModelReduction reduction);

  /// It comes after the machines and the bounds, in every run. No other part may have its options.
  void add_measure(Measure measure);

  void add_policy(PolicyEntry policy);

  /// Every run in the bound's class is then held to it.
  void add_bound(reductions::Bound bound) { bounds_.push_back(std::move(bound)); }

  /// The algorithm or problem reduction `name`, through `via` as a Request has it. Throws
  /// InputError for an unknown name, a link that does not fit, or a cycle.
  [[nodiscard]] Algorithm find(std::string_view name,
                               const std::vector<std::string>& via = {}) const;

  /// Throws InputError if no algorithm or reduction has a problem of this name.
  [[nodiscard]] AnyProblem problem(std::string_view name) const;

  /// These are in the order in which they were added. The algorithms include the problem
  /// reductions, with their default solvers.
  [[nodiscard]] std::vector<ProblemInfo> problems() const;
  [[nodiscard]] const std::vector<Algorithm>& algorithms() const { return algorithms_; }
  [[nodiscard]] std::vector<ReductionInfo> problem_reductions() const;
  [[nodiscard]] const std::vector<ModelReduction>& model_reductions() const { return models_; }
  [[nodiscard]] const std::vector<reductions::Bound>& bounds() const { return bounds_; }
  [[nodiscard]] const std::vector<Measure>& measures() const { return measures_; }
  [[nodiscard]] const std::vector<PolicyEntry>& policies() const { return policies_; }
  /// Throws InputError if there is none.
  [[nodiscard]] const PolicyEntry& policy(std::string_view name) const;
  /// The name and the options of each algorithm, model reduction and measure.
  [[nodiscard]] std::vector<std::pair<std::string_view, std::span<const Option>>> options() const;
  /// Whether some entry has an option of this name.
  [[nodiscard]] bool has_option(std::string_view name) const;

 private:
  friend Catalogue builtin_catalogue();
  using Links = std::vector<std::shared_ptr<const detail::Link>>;

  static void require_plan(const std::string& name, bool has_plan);
  void add_link(const detail::Link& link);
  void add_via(const detail::Link& reduction);
  /// Adds a part with this name, options and problems by calling `insert`. The replaceable parts
  /// that clash with it are dropped first. If that throws, nothing has changed.
  void admit(const std::string& name, const std::vector<Option>& options,
             const std::vector<AnyProblem>& problems, const std::function<void(Catalogue&)>& insert,
             bool is_measure = false);
  void check_addition(const std::string& name, const std::vector<Option>& own,
                      bool is_measure) const;
  /// Null if there is none.
  [[nodiscard]] std::shared_ptr<const detail::Link> link_named(std::string_view name) const;
  [[nodiscard]] const ModelReduction* model_named(std::string_view name) const;
  /// Appends `name` to a chain that it must fit. Messages call it `role` and its name.
  void extend(Links& chain, const std::string& name, const std::string& role) const;
  void extend_by_defaults(Links& chain) const;

  Links links_;
  std::vector<Algorithm> algorithms_;
  std::vector<ModelReduction> models_;
  std::vector<Measure> measures_;
  std::vector<reductions::Bound> bounds_ = reductions::known_bounds();
  std::vector<PolicyEntry> policies_ = detail::first_policies();
  /// The built-in parts that a program may override, since it may be older than they are.
  std::set<std::string> replaceable_;
};

/// All that the program `tandem` has: the algorithms of the paper, and the reductions.
[[nodiscard]] Catalogue builtin_catalogue();

}  // namespace tandem::experiments
