// A tcu::Operand as the class View, which is indexed as a NumPy array is.
#include <tandem/experiments/python/views.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments::python {
namespace {

using tcu::Index, tcu::Operand;
using Pair = std::pair<Index, Index>;

/// In the order of WordType.
constexpr std::array dtypes{"float32", "float64", "complex128", "int64"};

/// The indices that a slice or a number takes of one axis.
struct Taken {
  py::ssize_t first = 0;
  py::ssize_t step = 1;
  py::ssize_t count = 1;
};

Taken taken_by(const py::handle& key, Index length) {
  Taken taken;
  if (py::isinstance<py::slice>(key)) {
    py::ssize_t end = 0;
    if (!py::reinterpret_borrow<py::slice>(key).compute(length, &taken.first, &end, &taken.step,
                                                        &taken.count))
      throw py::error_already_set();
    if (taken.count <= 1) taken = {taken.count == 0 ? 0 : taken.first, 1, taken.count};
    return taken;
  }
  if (PyIndex_Check(key.ptr()) == 0 || py::isinstance<py::bool_>(key))
    throw py::type_error("a view takes slices and integers; for a list of indices, use gather");
  const py::ssize_t index = PyNumber_AsSsize_t(key.ptr(), PyExc_IndexError);
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  if (index < -length || index >= length)
    throw py::index_error(fmt::format("index {} lies outside a side of {}", index, length));
  return {index < 0 ? index + length : index};
}

Operand part_of(const Operand& x, const py::handle& key) {
  const bool is_pair = py::isinstance<py::tuple>(key);
  if (is_pair && py::len(key) != 2)
    throw py::index_error("a view has two axes, so give it one index or two");
  const Taken rows = taken_by(is_pair ? PyTuple_GET_ITEM(key.ptr(), 0) : key, x.rows());
  const Taken cols =
      is_pair ? taken_by(PyTuple_GET_ITEM(key.ptr(), 1), x.cols()) : Taken{.count = x.cols()};
  if (rows.step == 1 && cols.step == 1)
    return x.slice({rows.first, rows.first + rows.count}, {cols.first, cols.first + cols.count});
  return x.strided(x.address(rows.first, cols.first) - x.offset(), {rows.count, cols.count},
                   {rows.step * x.strides().row, cols.step * x.strides().col});
}

/// As in NumPy, one side may be −1, and then follows from the other.
Operand reshaped(const Operand& x, Index rows, Index cols) {
  if (rows == -1 && cols > 0) rows = x.size() / cols;
  if (cols == -1 && rows > 0) cols = x.size() / rows;
  return x.reshaped({rows, cols});
}

[[noreturn]] void refuse_words(const py::args& /*any*/, const py::kwargs& /*any*/) {
  throw py::type_error(
      "a view only names words of the machine; compute on them with machine.multiply or "
      "machine.map, and read one with machine.load");
}

}  // namespace

const char* dtype_of(tcu::WordType word) { return dtypes.at(static_cast<std::size_t>(word)); }

tcu::WordType word_of(std::string_view dtype) {
  const auto* const found = std::ranges::find(dtypes, dtype);
  if (found != dtypes.end()) return static_cast<tcu::WordType>(found - dtypes.begin());
  refuse("a machine has no words of {}; choose one of: {}", dtype, joined(dtypes, ", "));
}

void bind_views(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<Operand> view(
      module, "View",
      "A matrix of words in a machine's memory. Making a view is free, and moves nothing.\n\n"
      "It is indexed as a NumPy array is, but always keeps two axes: a[i] is a row, a[:, j] a\n"
      "column, and a[i, j] is 1×1.");
  view.def("__getitem__", part_of)
      .def("__len__", &Operand::rows)
      .def_property_readonly(
          "shape", [](const Operand& x) { return Pair(x.rows(), x.cols()); }, "Rows and columns.")
      .def_property_readonly("size", &Operand::size, "The number of its entries.")
      .def_property_readonly(
          "dtype",
          [](const Operand& x) {
            return py::module_::import("numpy").attr("dtype")(dtype_of(x.type()));
          },
          "Its word: float32, float64, complex128 or int64.")
      .def_property_readonly("T", &Operand::transposed, "The transposed view.")
      .def("reshape", reshaped, "rows"_a, "cols"_a,
           "The same entries, row by row, in another shape. They must be evenly spaced.")
      .def("reshape",
           [](const Operand& x, Pair shape) { return reshaped(x, shape.first, shape.second); })
      .def(
          "broadcast",
          [](const Operand& x, Pair shape) {
            return x.broadcast({shape.first, shape.second});
          },
          "shape"_a, "A single row, column or entry, repeated to fill a shape.")
      .def(
          "strided",
          [](const Operand& x, Index offset, Pair shape, Pair strides) {
            return x.strided(offset, {shape.first, shape.second}, {strides.first, strides.second});
          },
          "offset"_a, "shape"_a, "strides"_a,
          "Any regular pattern in the same array, from `offset` words after this view's first.")
      .def("kept_clear_of_holds", &Operand::kept_clear_of_holds,
           "A promise for marked loops: where it is clear of held words in one pass, it is in all.")
      .def("__repr__", [](const Operand& x) {
        return fmt::format("<view of {} {} words>", to_string(x.shape()), dtype_of(x.type()));
      });
  for (const char* const name : {"__array__", "__bool__", "__float__", "__setitem__", "__matmul__",
                                 "__add__", "__sub__", "__mul__", "__truediv__", "__eq__"})
    view.def(name, refuse_words);
}

}  // namespace tandem::experiments::python
