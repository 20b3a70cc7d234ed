#include <tandem/experiments/python/crossing.hpp>
#include <tandem/experiments/run/failure.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/tcu/instructions/errors.hpp>

namespace tandem::experiments::python {
namespace {

struct RaisedInPython {
  Kept exception;
};

/// One exception in both its forms.
struct Crossed {
  std::exception_ptr in_cpp;
  py::object in_python;
};

/// The GIL guards it. It is never destroyed, since the interpreter may be gone by then.
Crossed& last_crossed() {
  static auto* const last = new Crossed;
  return *last;
}

bool exceptions_are_text = false;

py::object error_class(const char* name) { return py::module_::import("tandem.errors").attr(name); }

std::string bytes_of(const py::handle& text) {
  return py::str(text).attr("encode")("utf-8", "backslashreplace").cast<std::string>();
}

std::exception_ptr cpp_form_of(const py::object& exception) {
  const auto is = [&](const char* name) { return py::isinstance(exception, error_class(name)); };
  if (is("InputError")) return std::make_exception_ptr(InputError(bytes_of(exception)));
  const py::object told = exceptions_are_text ? error_class("traceback_of")(exception) : exception;
  if (is("IllegalInstruction"))
    return std::make_exception_ptr(tcu::IllegalInstruction(bytes_of(told)));
  if (is("Error")) return std::make_exception_ptr(SystemError(bytes_of(exception)));
  if (!exceptions_are_text) return std::make_exception_ptr(RaisedInPython{kept(exception)});
  return std::make_exception_ptr(SystemError(bytes_of(told)));
}

py::object python_form_of(const std::exception_ptr& exception) try {
  std::rethrow_exception(exception);
} catch (const RaisedInPython& raised) {
  return *raised.exception;
} catch (const py::builtin_exception&) {  // These are pybind11's to translate.
  throw;
} catch (const std::invalid_argument& error) {
  return error_class("InputError")(text_of(error.what()));
} catch (const std::bad_alloc&) {
  return py::handle(PyExc_MemoryError)(failure_of(exception).message);
} catch (const std::exception&) {
  const auto [status, message] = failure_of(exception);
  return error_class(status == exit_status::bad_input      ? "InputError"
                     : status == exit_status::check_failed ? "IllegalInstruction"
                                                           : "Error")(text_of(message));
} catch (...) {
  return error_class("PassAbandoned")();
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void raise_in_python(std::exception_ptr exception) {
  if (exception != last_crossed().in_cpp) last_crossed() = {exception, python_form_of(exception)};
  const py::object raised = last_crossed().in_python;
  PyErr_SetObject(py::type::of(raised).ptr(), raised.ptr());
}

}  // namespace

Kept kept(py::object object) {
  return {new py::object(std::move(object)), [](const py::object* own) {
            const py::gil_scoped_acquire gil;
            delete own;
          }};
}

void throw_in_cpp(const py::error_already_set& error) {
  if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
  const bool needs_its_line =
      exceptions_are_text && py::isinstance(error.value(), error_class("IllegalInstruction"));
  if (needs_its_line || !error.value().is(last_crossed().in_python))
    last_crossed() = {cpp_form_of(error.value()), error.value()};
  std::rethrow_exception(last_crossed().in_cpp);
}

void turn_exceptions_into_text() { exceptions_are_text = true; }

void forget_crossing() { last_crossed() = {}; }

py::str text_of(std::string_view bytes) {
  return py::bytes(bytes.data(), bytes.size()).attr("decode")("utf-8", "replace");
}

void bind_exceptions(py::module_& /*module*/) {
  py::register_local_exception_translator(raise_in_python);
}

}  // namespace tandem::experiments::python
