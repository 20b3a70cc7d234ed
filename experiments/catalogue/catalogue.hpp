// What can be run. One entry gives an algorithm its command, its bounds and its tests.
#pragma once

#include <tandem/experiments/catalogue/plan.hpp>
#include <tandem/reductions/bounds/lower_bounds.hpp>

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace tandem::experiments {

/// An algorithm for the problem P.
template <Problem P>
struct Entry {
  std::string name;
  std::string summary;
  /// It sees the options and the instance's sizes, and never the data or the run. It throws
  /// InputError if the algorithm cannot do as asked.
  std::function<Plan<P>(const Request&, const typename P::Sizes&)> plan;
  /// Its own, beside the problem's.
  std::vector<Option> options{};
  /// Its instructions depend on the sizes alone, so that it can be counted without data.
  bool oblivious = false;
  /// If they do not, why.
  std::string why_not_oblivious =
      "its entry does not say that the sizes alone decide its instructions";
};

/// An instance together with an algorithm, with the problem's type erased.
struct Job {
  InstanceInfo instance;
  Claims claims;
  Fields settings;
  /// The trial must outlive neither the job nor the machine.
  std::function<std::unique_ptr<Trial>(tcu::Machine&)> place;
};

/// An entry with the problem's type erased.
struct Algorithm {
  std::string name;
  std::string summary;
  ProblemInfo problem;
  /// The problem's, then the entry's.
  std::vector<Option> options;
  bool oblivious = false;
  std::string why_not_oblivious;
  /// Reads or generates the instance.
  std::function<Job(const Request&)> prepare;

  /// Null if it has no such option.
  [[nodiscard]] const Option* option(std::string_view option_name) const;
  /// Every file that a run reads: the request's, then those that its options name.
  [[nodiscard]] std::vector<std::string> inputs(const Request& request) const;
};

/// It starts with no algorithm, and with the published lower bounds.
class Catalogue {
 public:
  /// Throws std::invalid_argument if the name is taken, or is not one plain word.
  void add(Algorithm algorithm);

  template <Problem P>
  void add(const Entry<P>& entry) {
    std::vector<Option> options = P::info().options;
    options.insert(options.end(), entry.options.begin(), entry.options.end());
    add(Algorithm{entry.name, entry.summary, P::info(), options, entry.oblivious,
                  entry.why_not_oblivious,
                  [entry](const Request& request) { return prepare(entry, request); }});
  }

  /// Every run in the bound's class is then held to it.
  void add_bound(reductions::Bound bound) { bounds_.push_back(std::move(bound)); }

  /// Throws an InputError that lists the known names.
  [[nodiscard]] const Algorithm& find(std::string_view name) const;
  [[nodiscard]] const std::vector<Algorithm>& algorithms() const { return algorithms_; }
  [[nodiscard]] const std::vector<reductions::Bound>& bounds() const { return bounds_; }

 private:
  template <Problem P>
  static Job prepare(const Entry<P>& entry, const Request& request) {
    const auto instance = std::make_shared<const P>(request);
    const Plan<P> plan = entry.plan(request, instance->sizes());
    Job job{instance->describe(), plan.claims, plan.settings, {}};
    job.claims.classes.push_back(
        {reductions::classes::any,
         tcu::exact_sum(job.instance.input_words, job.instance.output_words)});
    job.place = [solve = plan.solve, instance](tcu::Machine& machine) {
      return instance->place(machine, solve);
    };
    return job;
  }

  std::vector<Algorithm> algorithms_;
  std::vector<reductions::Bound> bounds_ = reductions::published_bounds();
};

/// The algorithms of the paper.
[[nodiscard]] Catalogue paper_catalogue();

}  // namespace tandem::experiments
