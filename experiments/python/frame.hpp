#pragma once

#include <tandem/experiments/catalogue/rehearsal.hpp>
#include <tandem/experiments/python/crossing.hpp>

#include <map>
#include <thread>
#include <unordered_set>

namespace tandem::experiments::python {

/// One call of a Python solver. It gives Python what C++ has from its scopes: arrays, holds, phases
/// and marked loops end when they are told to or when the call does, and never when the garbage
/// collector chooses. Whatever Python keeps beyond that is refused, and dangles nowhere.
class Frame {
 public:
  /// Scopes are numbered in the order in which they begin.
  using ScopeId = std::int64_t;

  /// Calls `solver(frame, views...)`, without needing the GIL.
  static void call(const Kept& solver, tcu::Machine& machine, const Operands& operands,
                   const detail::InstanceSolver& solve = {});

  Frame(tcu::Machine& machine, const Operands& operands, detail::InstanceSolver solve);

  /// Calls `use(machine)`. Only an illegal instruction leaves the run able to go on, so any other
  /// exception is thrown again however the solver has handled it.
  auto with_machine(const auto& use) {
    require_turn();
    try {
      return use(*machine_);
    } catch (const tcu::IllegalInstruction&) {
      throw;
    } catch (...) {
      fatal_ = std::current_exception();
      throw;
    }
  }

  /// How many views have been used, which is a measure of the instructions so far.
  [[nodiscard]] std::int64_t views_used() const { return views_used_; }
  /// Throws unless it is a view of an array that this call can use.
  [[nodiscard]] tcu::Operand operand(const py::handle& view);

  std::pair<ScopeId, tcu::Operand> allocate(tcu::WordType word, tcu::Shape shape, bool reserved);
  std::pair<ScopeId, tcu::Operand> hold(const tcu::Operand& words, tcu::HeldFor use);
  ScopeId enter_phase(const std::string& name);
  ScopeId begin_loop(tcu::Range range, tcu::Index width, const tcu::Trend& trend);
  /// The first index of a loop's pass, after it `advances`. Nothing if the loop is done.
  std::optional<tcu::Index> pass_of(ScopeId loop, bool advances);
  /// With the scopes that cannot outlast it. One that has ended is left alone. While an exception
  /// is under way it ends `quietly`, and adds no other.
  void end(ScopeId scope, bool quietly);

  void solve(const AnySizes& sizes, const Operands& operands);

 private:
  struct Scope {
    /// Phases and loops nest.
    enum class Kind { array, hold, nested } kind;
    /// A destructor here may throw, which no smart pointer allows.
    std::function<void()> destroy;
    /// Of the array that it is, or that it holds words of.
    std::uint64_t serial = 0;
    tcu::detail::PassCounter* loop = nullptr;
  };

  template <class Object>
  ScopeId keep(Scope::Kind kind, Object* object, std::uint64_t serial = 0);
  void require_turn() const;
  /// Ends those from `first` on that pass the test, the latest first. Gives the first exception.
  std::exception_ptr end_from(ScopeId first,
                              const std::function<bool(ScopeId, const Scope&)>& test);

  /// Null after the call.
  tcu::Machine* machine_;
  detail::InstanceSolver solve_;
  std::thread::id thread_ = std::this_thread::get_id();
  bool is_solving_ = false;
  std::exception_ptr fatal_;
  std::map<ScopeId, Scope> scopes_;
  ScopeId next_scope_ = 0;
  std::int64_t views_used_ = 0;
  std::unordered_set<std::uint64_t> live_arrays_;
};

}  // namespace tandem::experiments::python
