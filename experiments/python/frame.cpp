#include <tandem/experiments/python/frame.hpp>

#include <fmt/format.h>

namespace tandem::experiments::python {

using tcu::IllegalInstruction;

void Frame::call(const Kept& solver, tcu::Machine& machine, const Operands& operands,
                 const detail::InstanceSolver& solve) {
  const py::gil_scoped_acquire gil;
  const auto frame = std::make_shared<Frame>(machine, operands, solve);
  std::exception_ptr thrown;
  try {
    in_python([&] { (*solver)(frame, *py::cast(operands)); });
  } catch (...) {
    thrown = std::current_exception();
  }
  const std::exception_ptr at_the_end = frame->end_from(0, [](auto&&...) { return true; });
  frame->machine_ = nullptr;
  frame->solve_ = nullptr;
  for (const std::exception_ptr& first :
       {std::exchange(frame->fatal_, nullptr), thrown, at_the_end}) {
    if (first) std::rethrow_exception(first);
  }
}

Frame::Frame(tcu::Machine& machine, const Operands& operands, detail::InstanceSolver solve)
    : machine_(&machine), solve_(std::move(solve)) {
  for (const tcu::Operand& x : operands) live_arrays_.insert(x.array().serial);
}

void Frame::require_turn() const {
  if (machine_ == nullptr)
    throw IllegalInstruction("this machine's run is over; keep no machine or view beyond it");
  if (is_solving_ || thread_ != std::this_thread::get_id())
    throw IllegalInstruction("only the solver that was given a machine can use it, on its thread");
  if (fatal_) std::rethrow_exception(fatal_);
}

tcu::Operand Frame::operand(const py::handle& view) {
  require_turn();
  ++views_used_;
  if (!py::isinstance<tcu::Operand>(view)) {
    throw py::type_error(
        fmt::format("an instruction takes views of the machine's memory, and got {}; a number "
                    "belongs in a map's function, and a constant table in machine.place",
                    Py_TYPE(view.ptr())->tp_name));
  }
  const auto& x = view.cast<const tcu::Operand&>();
  if (live_arrays_.contains(x.array().serial)) return x;
  throw IllegalInstruction("a view is of an array that was freed, or that belongs to another run");
}

template <class Object>
Frame::ScopeId Frame::keep(Scope::Kind kind, Object* object, std::uint64_t serial) {
  scopes_.emplace(next_scope_, Scope{kind, [object] { delete object; }, serial});
  return next_scope_++;
}

std::pair<Frame::ScopeId, tcu::Operand> Frame::allocate(tcu::WordType word, tcu::Shape shape,
                                                        bool reserved) {
  return tcu::with_word_type(word, [&]<tcu::Word T>(T) {
    auto* const array =
        with_machine([&](tcu::Machine& x) { return new tcu::Array<T>(x, shape, reserved); });
    const std::uint64_t serial = *live_arrays_.insert(array->operand().array().serial).first;
    return std::pair(keep(Scope::Kind::array, array, serial), array->operand());
  });
}

std::pair<Frame::ScopeId, tcu::Operand> Frame::hold(const tcu::Operand& words, tcu::HeldFor use) {
  return tcu::with_word_type(words.type(), [&]<tcu::Word T>(T) {
    auto* const holding = with_machine(
        [&](tcu::Machine& x) { return new tcu::Holding<T>(x, tcu::View<T>(words), use); });
    return std::pair(keep(Scope::Kind::hold, holding, words.array().serial), holding->operand());
  });
}

Frame::ScopeId Frame::enter_phase(const std::string& name) {
  return keep(Scope::Kind::nested,
              with_machine([&](tcu::Machine& x) { return new tcu::Phase(x, name); }));
}

Frame::ScopeId Frame::begin_loop(tcu::Range range, tcu::Index width, const tcu::Trend& trend) {
  auto* const counter = with_machine(
      [&](tcu::Machine& x) { return new tcu::detail::PassCounter(x, range, width, trend); });
  const ScopeId loop = keep(Scope::Kind::nested, counter);
  scopes_.at(loop).loop = counter;
  return loop;
}

std::optional<tcu::Index> Frame::pass_of(ScopeId loop, bool advances) {
  return with_machine([&](tcu::Machine&) -> std::optional<tcu::Index> {
    if (!scopes_.contains(loop) || scopes_.at(loop).loop == nullptr)
      throw IllegalInstruction("marked loops must nest, so none can be zipped with another");
    // Those inside it were left by `break`.
    if (const auto thrown = end_from(
            loop + 1, [](ScopeId, const Scope& x) { return x.kind == Scope::Kind::nested; }))
      std::rethrow_exception(thrown);
    tcu::detail::PassCounter& counter = *scopes_.at(loop).loop;
    if (advances && !counter.is_done()) counter.next();
    return counter.is_done() ? std::nullopt : std::optional(counter.tile().begin);
  });
}

void Frame::end(ScopeId scope, bool quietly) {
  if (machine_ == nullptr || fatal_ || !scopes_.contains(scope)) return;
  with_machine([&](tcu::Machine&) {
    const Scope ending = scopes_.at(scope);
    const auto thrown = end_from(scope, [&](ScopeId id, const Scope& x) {
      return id == scope ||
             (ending.kind != Scope::Kind::hold && x.serial == ending.serial &&
              (x.kind == Scope::Kind::nested) == (ending.kind == Scope::Kind::nested));
    });
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const IllegalInstruction&) {
      if (!quietly) throw;
    }
  });
}

std::exception_ptr Frame::end_from(ScopeId first,
                                   const std::function<bool(ScopeId, const Scope&)>& test) {
  std::exception_ptr thrown;
  for (auto after = scopes_.end(); after != scopes_.begin() && std::prev(after)->first >= first;) {
    if (const auto at = std::prev(after); !test(at->first, at->second)) {
      after = at;
      continue;
    }
    const Scope scope = std::move(scopes_.extract(std::prev(after)).mapped());
    if (scope.kind == Scope::Kind::array) live_arrays_.erase(scope.serial);
    try {
      scope.destroy();
    } catch (...) {
      if (!thrown) thrown = std::current_exception();
    }
  }
  return thrown;
}

void Frame::solve(const AnySizes& sizes, const Operands& operands) {
  with_machine([&](tcu::Machine& machine) {
    is_solving_ = true;
    std::exception_ptr thrown;
    try {
      const py::gil_scoped_release others_may_run;
      solve_(machine, sizes, operands);
    } catch (...) {
      thrown = std::current_exception();
    }
    is_solving_ = false;
    if (thrown) std::rethrow_exception(thrown);
  });
}

}  // namespace tandem::experiments::python
