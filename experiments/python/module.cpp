// tandem._core, on which the package stands. tandem/_core.pyi documents it.
#include <tandem/experiments/python/crossing.hpp>
#include <tandem/experiments/text/version.hpp>

PYBIND11_MODULE(_core, module) {
  namespace python = tandem::experiments::python;
  module.attr("version") = std::string(tandem::experiments::version());
  python::bind_exceptions(module);
  python::bind_views(module);
  python::bind_machine(module);
  python::bind_catalogue(module);
  python::bind_commands(module);
}
