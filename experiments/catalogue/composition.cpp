#include <tandem/experiments/catalogue/composition.hpp>
#include <tandem/experiments/catalogue/rehearsal.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/models/streaming.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

namespace tandem::experiments::detail {
namespace {

/// What has been read for a job, for as long as it is being prepared.
struct Preparation {
  Preparation() = default;
  Preparation(const Preparation&) = delete;
  Preparation& operator=(const Preparation&) = delete;
  ~Preparation() { current = outer; }

  static inline thread_local Preparation* current = nullptr;
  Preparation* outer = std::exchange(current, this);
  std::map<std::string, std::any> read;
};

/// The machines of some model reductions, on one whose costs are counted.
class Stack {
 public:
  /// `plans` come from the bottom up.
  Stack(tcu::Machine& bottom, const std::vector<ModelPlan>& plans) : bottom_(bottom) {
    for (const ModelPlan& plan : plans) machines_.push_back(plan.build(top()));
  }
  // A machine may hold arrays of the one under it.
  ~Stack() {
    while (!machines_.empty()) machines_.pop_back();
  }

  [[nodiscard]] tcu::Machine& top() const {
    return machines_.empty() ? bottom_ : *machines_.back();
  }

 private:
  tcu::Machine& bottom_;
  std::vector<std::unique_ptr<tcu::Machine>> machines_;
};

/// A job's trial on top of its model reductions, with a problem reduction's own work in its phase.
class StackedTrial final : public AssessedTrial {
 public:
  StackedTrial(tcu::Machine& machine, const std::vector<ModelPlan>& plans, const Job& job)
      : stack_(machine, plans),
        trial_(job.place(stack_.top())),
        phase_(job.reductions.empty() ? "" : job.reductions.front().name) {}

  void solve() override {
    std::optional<tcu::Phase> phase;
    if (!phase_.empty()) phase.emplace(stack_.top(), phase_);
    trial_->solve();
  }
  [[nodiscard]] Assessment assess() const override { return trial_->assess(); }
  [[nodiscard]] std::optional<Answer> answer() const override { return trial_->answer(); }
  [[nodiscard]] Fields result() const override { return trial_->result(); }
  void write(std::ostream& out) const override { trial_->write(out); }
  void write_csv(std::ostream& out) const override { trial_->write_csv(out); }
  void write_npy(std::ostream& out) const override { trial_->write_npy(out); }

 private:
  Stack stack_;
  std::unique_ptr<Trial> trial_;
  std::string phase_;
};

/// From what is claimed on the machine that `model` offers to what holds on the one underneath.
void carry_down(Claims& claims, const ModelReduction& model, const ModelPlan& plan,
                const std::string& algorithm) {
  if (model.words && claims.unit_word && claims.unit_word != model.words->from) {
    throw WordMisfit(fmt::format(
        "--via {} does not fit: it is for calls on {} words, and those of {} arrive on {} words "
        "here; drop it, or choose a run with {} words",
        model.name, word_name(model.words->from), algorithm, word_name(*claims.unit_word),
        word_name(model.words->from)));
  }
  const auto those_kept = [keeps = model.keeps](std::vector<reductions::Membership> classes) {
    std::erase_if(classes, [&](const reductions::Membership& membership) {
      return std::find(keeps.begin(), keeps.end(), membership.of) == keeps.end();
    });
    return classes;
  };
  Claims kept{.classes = those_kept(claims.classes),
              .unit_word = model.words ? model.words->to : claims.unit_word,
              .method = claims.method};
  if (claims.classes_found)
    kept.classes_found = [=, found = claims.classes_found] { return those_kept(found()); };
  if (plan.overhead && !claims.time_bounds.empty()) {
    TimeBound& bound = kept.time_bounds.emplace_back(claims.time_bounds.back());
    bound.source += " via " + model.name;
    bound.formula += " times the overhead of " + model.name;
    bound.calls *= plan.overhead->calls;
    bound.rest *= plan.overhead->rest;
    bound.tight = false;
    bound.reason.clear();
    bound.carried = bound.as_stated = true;
  }
  claims = std::move(kept);
}

/// The M that a twin plans for, and whether it may keep anything there.
struct TwinMemory {
  tcu::Index words = 0;
  bool holds = true;
};

/// A model reduction that copies its operands needs the room of a call beside what the twin holds.
/// If that leaves too little, or if even 3m is too little, the twin runs with nothing held.
TwinMemory memory_for(const Link& twin, const Request& request,
                      const std::vector<ModelReduction>& stack) {
  const tcu::Index spare = request.io.spare_words();
  const tcu::Index memory = request.io_parameters().memory - spare;
  const tcu::Index call = request.theorem_parameters().memory;
  const bool copies = !std::ranges::all_of(stack, &ModelReduction::in_place);
  if (const tcu::Index least = copies ? call : std::min(twin.least_memory, call); memory < least) {
    refuse("M = {} words are too few for {}{}; the least that would do is --memory {}",
           memory + spare, twin.name, copies ? " through this --via" : "",
           tcu::exact_sum(least, spare));
  }
  const tcu::Index left = memory - (copies ? std::max<tcu::Index>(call, tcu::max_inputs + 1) : 0);
  if (left >= std::max(twin.least_memory, copies ? call : 0)) return {left};
  return {std::max(memory, twin.least_memory), false};
}

Job prepare_on_stack(Chain chain, const std::vector<ModelReduction>& stack, Request request) {
  std::vector<ModelPlan> plans;
  // A model reduction may change m, but M stays that of the machine underneath.
  if (chain.back()->native)
    request.io.memory = request.io_parameters().memory - request.io.spare_words();
  const TwinMemory twin =
      chain.back()->twin ? memory_for(*chain.back(), request, stack) : TwinMemory();
  if (chain.back()->twin) request.io.memory = twin.words;
  tcu::TcuMachine bottom(request.parameters, tcu::Execution::count_only);
  for (std::size_t k = stack.size(); k-- > 0;) {
    plans.push_back(stack[k].plan(request));
    request.parameters.m = Stack(bottom, plans).top().m();
  }

  Request for_instance = request;
  for_instance.seed = request.instance_seed.value_or(request.seed);
  const AnyInstance instance = (*chain.front()->from.read)(for_instance);
  const AnyPlan planned = plan_of(chain, request, instance);
  Job job{instance.info, planned.claims, planned.settings, planned.reductions,
          [place = instance.place, solver = planned.solve](tcu::Machine& machine) {
            return place(machine, solver);
          }};
  for (std::size_t k = 0; k < stack.size(); ++k) {
    const ModelPlan& plan = plans[stack.size() - 1 - k];
    carry_down(job.claims, stack[k], plan, chain.front()->name);
    job.settings.insert(job.settings.end(), plan.settings.begin(), plan.settings.end());
    if (plan.stronger) job.stronger = plan.stronger;
  }
  if (!twin.holds) {
    plans.push_back(
        {[](tcu::Machine& inner) { return std::make_unique<reductions::Streaming>(inner); }});
    job.settings.push_back({"holds", false});
    job.instance.notes.push_back(
        fmt::format("{} holds nothing here, since M leaves it no room beside a call; a larger "
                    "--memory saves I/Os",
                    chain.back()->name));
  }
  job.claims.classes.push_back(
      {reductions::classes::any,
       tcu::exact_sum(job.instance.input_words, job.instance.output_words)});
  for (const Field& field : job.instance.fields) {
    const auto* const count = std::get_if<tcu::Count>(&field.value);
    const auto* const number = std::get_if<double>(&field.value);
    if (count == nullptr && number == nullptr) continue;
    for (reductions::Membership& membership : job.claims.classes)
      membership.instance.push_back(
          {field.name, count != nullptr ? static_cast<long double>(*count) : *number});
  }
  job.place = [plans, plain = job](tcu::Machine& machine) {
    return std::make_unique<StackedTrial>(machine, plans, plain);
  };
  return job;
}

}  // namespace

Algorithm compose(Chain chain, const std::vector<ModelReduction>& stack,
                  const std::vector<Measure>& measures) {
  const Link& head = *chain.front();
  Algorithm whole{head.name, head.summary, head.from.info, head.from.info.options, true, "", {}};
  const auto include = [&](const auto& part) {
    for (const Option& option : part.options) {
      if (whole.option(option.name) == nullptr) whole.options.push_back(option);
    }
    if (part.oblivious || !std::exchange(whole.oblivious, false)) return;
    whole.why_not_oblivious = part.name == head.name ? part.why_not_oblivious
                                                     : fmt::format("it uses {}, and {}", part.name,
                                                                   part.why_not_oblivious);
  };
  for (const auto& link : chain) include(*link);
  for (const ModelReduction& model : stack) include(model);
  for (const Measure& measure : measures)
    whole.options.insert(whole.options.end(), measure.options.begin(), measure.options.end());
  whole.native = chain.back()->native;
  whole.twin = chain.back()->twin;
  whole.prepare = [links = std::vector(chain.begin(), chain.end()), stack,
                   options = whole.options](const Request& request) {
    Preparation preparation;
    Job job = prepare_on_stack(links, stack, request);
    for (const Option& option : options) {
      if (option.notes_on && request.has(option.name))
        std::ranges::copy(option.notes_on(request.options.at(option.name)),
                          std::back_inserter(job.instance.notes));
    }
    return job;
  };
  return whole;
}

std::any once_for_the_job(const std::string& key, const std::function<std::any()>& read) {
  if (Preparation::current == nullptr) return read();
  std::any& known = Preparation::current->read[key];
  if (!known.has_value()) known = read();
  return known;
}

}  // namespace tandem::experiments::detail
