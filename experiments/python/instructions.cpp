// The instruction set, untyped. tandem/machine.py gives it its face.
#include <tandem/experiments/python/frame.hpp>
#include <tandem/experiments/python/views.hpp>

#include <pybind11/complex.h>

namespace tandem::experiments::python {
namespace {

using tcu::Expression, tcu::Index, tcu::Machine, tcu::Operand;

/// Words come and go as the bytes of NumPy's arrays.
std::span<const std::byte> span_of(const py::bytes& words) {
  return std::as_bytes(std::span<const char>(static_cast<std::string_view>(words)));
}

void issue(Frame& frame, const auto& instruction) {
  frame.with_machine([&](Machine& machine) { machine.issue(instruction); });
}

Operands operands_in(Frame& frame, const py::tuple& views) {
  Operands operands;
  for (const py::handle view : views) operands.push_back(frame.operand(view));
  return operands;
}

void multiply(Frame& frame, py::handle a, py::handle b, py::handle c, bool accumulate) {
  issue(frame, tcu::Multiply{frame.operand(a), frame.operand(b), frame.operand(c), accumulate});
}

/// `trace` gets whether each input is an integer, and gives the function.
void map(Frame& frame, const py::function& trace, const py::tuple& views) {
  Operands operands = operands_in(frame, views);
  if (operands.empty()) throw tcu::IllegalInstruction("map: it needs an output");
  py::list are_integers;
  for (Operand& input : std::span(operands).first(operands.size() - 1)) {
    input = input.broadcast(operands.back().shape());
    are_integers.append(input.type() == tcu::WordType::int64);
  }
  const auto function = trace(are_integers).cast<Expression>();
  frame.with_machine([&](Machine& machine) { machine.map(function, operands); });
}

void fold(Frame& frame, const Expression& function, const py::bytes& initial, py::handle input,
          py::handle output) {
  const Operand from = frame.operand(input);
  const Operand to = frame.operand(output);
  const auto step = function.compiled(std::array{to.type(), from.type()}, to.type());
  issue(frame, tcu::Fold{from, to, span_of(initial), step.get()});
}

void gather(Frame& frame, py::handle source, py::handle indices, py::handle output) {
  issue(frame, tcu::Gather{frame.operand(source), frame.operand(indices), frame.operand(output)});
}

void scatter(Frame& frame, const std::optional<Expression>& combine, py::handle values,
             py::handle indices, py::handle target) {
  const Operand to = frame.operand(target);
  const auto step =
      combine ? combine->compiled(std::array{to.type(), to.type()}, to.type()) : nullptr;
  issue(frame, tcu::Scatter{frame.operand(values), frame.operand(indices), to, step.get()});
}

/// Load and Inspect.
template <class Instruction>
py::bytes take_out(Frame& frame, py::handle view) {
  const Operand source = frame.operand(view);
  const Index words = std::same_as<Instruction, tcu::Load> ? 1 : source.size();
  std::string bytes(static_cast<std::size_t>(words) * word_bytes(source.type()), '\0');
  issue(frame, Instruction{source, std::as_writable_bytes(std::span(bytes))});
  return bytes;
}

/// Store and Place.
template <class Instruction>
void put_in(Frame& frame, const py::bytes& words, py::handle target) {
  issue(frame, Instruction{span_of(words), frame.operand(target)});
}

/// The view of an array or of a hold, which `with` can end.
struct Scoped : Operand {
  std::shared_ptr<Frame> frame;
  Frame::ScopeId scope;
};

void bind_scopes(py::module_& module, py::class_<Frame, std::shared_ptr<Frame>>& frame) {
  py::class_<Scoped, Operand>(module, "Scoped",
                              "The view of an array or of a hold, which a `with` block ends.")
      .def("__enter__", [](const py::object& self) { return self; })
      .def("__exit__", [](const Scoped& self, py::handle type, py::handle, py::handle) {
        self.frame->end(self.scope, !type.is_none());
      });
  frame
      .def("allocate",
           [](const std::shared_ptr<Frame>& self, std::string_view dtype, Index rows, Index cols,
              bool reserved) {
             const auto [scope, array] = self->allocate(word_of(dtype), {rows, cols}, reserved);
             return Scoped{array, self, scope};
           })
      .def("hold",
           [](const std::shared_ptr<Frame>& self, py::handle words, int use) {
             const auto [scope, held] =
                 self->hold(self->operand(words), static_cast<tcu::HeldFor>(use));
             return Scoped{held, self, scope};
           })
      .def("enter_phase", &Frame::enter_phase)
      .def("begin_loop",
           [](Frame& self, Index begin, Index end, Index width, const tcu::Trend& trend) {
             return self.begin_loop({begin, end}, width, trend);
           })
      .def("pass_of", &Frame::pass_of)
      .def("end", &Frame::end);
}

void bind_trends(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<tcu::Trend>(module, "Trend",
                         "How the cost of a marked loop changes from pass to pass.")
      .def("changing_at", &tcu::Trend::changing_at, "indices"_a,
           "The polynomial may change at these indices.")
      .def("in_groups_of", &tcu::Trend::in_groups_of, "passes"_a,
           "The promise is for groups of so many passes.");
  module.attr("alike") = tcu::Trend(tcu::alike);
  module.def("steady", tcu::steady, "degree"_a = 0,
             "The passes have instructions of the same shapes, and their numbers are polynomials\n"
             "of this degree. The first two passes and the last two may cost anything.");
  module.def("resized", tcu::resized, "degree"_a,
             "As `steady`, but the sides of CPU instructions may also change evenly, and the\n"
             "height of a call by whole tiles. The degree is that of a pass's cost.");
}

}  // namespace

void bind_machine(py::module_& module) {
  py::class_<Expression>(module, "Expression")
      .def_static("input", Expression::input)
      .def_static("integer", [](tcu::Integer word) { return Expression(word); })
      .def_static("real", [](double word) { return Expression(word); })
      .def_static("complex", [](tcu::Complex word) { return Expression(word); })
      .def_static("apply", Expression::apply);
  bind_trends(module);

  py::class_<Frame, std::shared_ptr<Frame>> frame(module, "Frame");
  frame.def("side", [](Frame& self) { return self.with_machine(std::mem_fn(&Machine::side)); })
      .def("holds_data",
           [](Frame& self) { return self.with_machine(std::mem_fn(&Machine::holds_data)); })
      .def("views_used", &Frame::views_used)
      .def("view", &Frame::operand)
      .def("multiply", multiply)
      .def("map", map)
      .def("fold", fold)
      .def("gather", gather)
      .def("scatter", scatter)
      .def("load", take_out<tcu::Load>)
      .def("inspect", take_out<tcu::Inspect>)
      .def("store", put_in<tcu::Store>)
      .def("place", put_in<tcu::Place>)
      .def("solve", [](Frame& self, std::map<std::string, Index> sides, const py::tuple& views) {
        const Operands operands = operands_in(self, views);
        self.solve({std::move(sides), operands.at(0).type()}, operands);
      });
  bind_scopes(module, frame);
}

}  // namespace tandem::experiments::python
