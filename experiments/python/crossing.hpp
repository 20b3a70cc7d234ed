// How calls and exceptions pass between Python and C++.
//
// A run is C++ that calls Python that calls C++, to any depth. An exception that crosses twice
// comes back as the object that it was, so C++ can catch its own types and a user keeps the
// traceback.
#pragma once

#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>

namespace tandem::experiments::python {

namespace py = pybind11;

/// A Python object that C++ may copy and destroy without the GIL.
using Kept = std::shared_ptr<const py::object>;
[[nodiscard]] Kept kept(py::object object);

/// Throws what stands for a Python exception in C++. Tandem's own become their like. Any other is
/// no std::exception, so that nothing on its way takes it for the failure of one run among many.
[[noreturn]] void throw_in_cpp(const py::error_already_set& error);

/// Calls `work` with the GIL. It must give no Python object.
auto in_python(const auto& work) {
  const py::gil_scoped_acquire gil;
  try {
    return work();
  } catch (const py::error_already_set& error) {
    throw_in_cpp(error);
  }
}

/// From now on no caller is waiting for a Python exception, as in a process of a sweep. Each
/// becomes a std::runtime_error that has its traceback as text.
void turn_exceptions_into_text();
/// Lets go of the last exception that crossed, and so of its frames.
void forget_crossing();

/// Whatever bytes it has.
[[nodiscard]] py::str text_of(std::string_view bytes);

/// Each adds its part to the module.
void bind_exceptions(py::module_& module);
void bind_views(py::module_& module);
void bind_machine(py::module_& module);
void bind_catalogue(py::module_& module);
void bind_commands(py::module_& module);

}  // namespace tandem::experiments::python
