# The package `tandem`, whole, in the folder python/ of the build. setup.py makes a wheel of it.
set(package ${PROJECT_BINARY_DIR}/python/tandem)

Python_add_library(tandem_python MODULE WITH_SOABI)
tandem_sources(tandem_python .)
target_link_libraries(tandem_python PRIVATE tandem::experiments pybind11::headers fmt::fmt
                                            PkgConfig::gmpxx ${CMAKE_DL_LIBS})
# pybind11 wants its own symbols hidden. The libraries' stay visible, since STXXL's counters must
# be one object in the module and in libstxxl.
set_target_properties(tandem_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
tandem_warnings(tandem_python)
tandem_optimise(tandem_python -O1)
if(TANDEM_SANITIZE)  # An interpreter without the sanitizers cannot load it. The lint still reads it.
  set_target_properties(tandem_python PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

file(MAKE_DIRECTORY ${package})
file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/tandem tandem/*)
foreach(part ${parts})
  if(NOT part STREQUAL __pycache__)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/tandem/${part} ${package}/${part} SYMBOLIC)
  endif()
endforeach()
