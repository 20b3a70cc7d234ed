#include <tandem/experiments/catalogue/rehearsal.hpp>
#include <tandem/tcu/adapter.hpp>
#include <tandem/tcu/instructions/accesses.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <map>

namespace tandem::experiments::detail {
namespace {

using SizesKey = std::pair<std::map<std::string, tcu::Index>, tcu::WordType>;

/// The instances that a reduction has made from one of its own.
struct InstancesSeen {
  /// In the order of their first appearance.
  std::vector<SizesKey> order;
  std::map<SizesKey, tcu::Count> counts;
};

/// It lives while a job is planned.
struct Rehearsal {
  explicit Rehearsal(Chain whole) : links(whole.size()) {}
  Rehearsal(const Rehearsal&) = delete;
  Rehearsal& operator=(const Rehearsal&) = delete;
  ~Rehearsal() { current = outer; }

  static inline thread_local Rehearsal* current = nullptr;
  Rehearsal* outer = std::exchange(current, this);
  std::size_t links;
  /// By the number of links that come after the reduction, and by its own sizes.
  std::map<std::pair<std::size_t, SizesKey>, InstancesSeen> seen{};
  bool is_over = false;
};

/// Keeps a rehearsal within the job's memory, and within the patience of whoever watches it.
class Stage final : public tcu::detail::FollowsAccesses<Stage, tcu::Adapter> {
 public:
  Stage(tcu::Machine& inner, MemoryLimit limit)
      : FollowsAccesses(inner), limit_{inner.holds_data() ? limit.bytes() : 0} {}

  void release(const tcu::ArrayId& array) noexcept override {
    inner().release(array);
    bytes_ -= bytes_of(array.words, array.type);
  }
  void enter_phase(std::string_view name) override {
    count();  // An instance that is not solved again still takes time.
    Adapter::enter_phase(name);
  }

 private:
  friend FollowsAccesses;

  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  [[nodiscard]] bool keeps_calls() const override { return true; }

  void count() {
    const RehearsalWatch* const watch = RehearsalWatch::current;
    if (watch != nullptr && watch->on_counting && !holds_data())
      watch->on_counting(++instructions_);
  }
  void follow(const auto& instruction) {
    count();
    inner().issue(instruction);
  }

  static double bytes_of(tcu::Index words, tcu::WordType type) {
    return static_cast<double>(words) * static_cast<double>(word_bytes(type));
  }
  tcu::ArrayId on_allocate(const tcu::Allocate& x) override {
    const double more = bytes_of(x.shape.rows * x.shape.cols, x.type);
    if (holds_data()) limit_.require(bytes_ + more, "this instance", "try a smaller size");
    const tcu::ArrayId array = inner().issue(x);
    bytes_ += more;
    return array;
  }

  MemoryLimit limit_;
  double bytes_ = 0;
  tcu::Count instructions_ = 0;
};

/// The subroutines of one reduction, each planned when it is first needed.
struct Subroutines {
  const Subroutine<AnyProblem>& of(const SizesKey& key) {
    if (!known.contains(key)) known.emplace(key, plan(AnySizes(key.first, key.second)));
    return known.at(key);
  }

  std::function<Subroutine<AnyProblem>(const AnySizes&)> plan;
  std::map<SizesKey, Subroutine<AnyProblem>> known{};
};

/// The job's own problem may call its solver many times, as a network does, and all those calls
/// are one instance. Any other call is an instance, which is planned with the most that one made.
AnySolver counting_into(InstancesSeen& seen, bool is_the_jobs_own,
                        const std::shared_ptr<Subroutines>& subroutines,
                        const ReducingSolver& solver) {
  return {[=, &seen](tcu::Machine& whole, const Operands& given) {
    std::map<SizesKey, tcu::Count> of_this_call;
    solver(whole, given, [&](tcu::Machine& machine, const AnySizes& sizes, const Operands& x) {
      const SizesKey key{sizes.sides, sizes.word};
      const auto [most, is_new] = seen.counts.try_emplace(key, 0);
      if (is_new) seen.order.push_back(key);
      most->second =
          is_the_jobs_own ? most->second + 1 : std::max(most->second, ++of_this_call[key]);
      // A phase that no meter is told of keeps the loops around it from skipping passes.
      machine.enter_phase("instance");
      machine.leave_phase();
      if (is_new || machine.holds_data()) subroutines->of(key)(machine, x);
    });
  }};
}

}  // namespace

AnySolver with_instances_found(AnyOracle& oracle, const AnySizes& sizes, ReducingSolver solver) {
  const LaterPlans later = oracle.later();
  const auto subroutines = std::make_shared<Subroutines>(Subroutines{later.plan});
  double growth = 0;
  if (Rehearsal* const rehearsal = Rehearsal::current) {
    InstancesSeen& seen = rehearsal->seen[{later.links, {sizes.sides, sizes.word}}];
    if (!rehearsal->is_over)
      return counting_into(seen, later.links + 1 == rehearsal->links, subroutines, solver);
    for (const SizesKey& key : seen.order) {
      const tcu::Count count = seen.counts.at(key);
      const auto planned = oracle.plan(AnySizes(key.first, key.second), count);
      growth += static_cast<double>(count) * planned.solver.error_growth;
      subroutines->known.emplace(key, planned);
    }
  }
  return {[subroutines, solver = std::move(solver)](tcu::Machine& whole, const Operands& given) {
            solver(whole, given, [&](tcu::Machine& machine, const AnySizes& of, const Operands& x) {
              subroutines->of({of.sides, of.word})(machine, x);
            });
          },
          growth};
}

AnyPlan plan_of(Chain chain, const Request& request, const AnyInstance& instance) {
  const auto plan = [&] { return chain.front()->plan(request, instance.sizes, chain.subspan(1)); };
  Rehearsal rehearsal(chain);
  AnyPlan first = plan();
  if (rehearsal.seen.empty()) return first;

  const bool is_oblivious =
      std::ranges::all_of(chain, [](const auto& link) { return link->oblivious; });
  tcu::TcuMachine machine({request.parameters.m, 0},
                          is_oblivious ? tcu::Execution::count_only : tcu::Execution::real);
  Stage stage(machine, request.memory_limit);
  instance.place(stage, first.solve)->solve();
  rehearsal.is_over = true;
  return plan();
}

}  // namespace tandem::experiments::detail
