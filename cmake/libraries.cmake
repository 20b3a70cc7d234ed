# Finds the libraries that Tandem's link with, for its own build and for find_package(tandem).
# scripts/packages.txt lists the Debian packages that provide them.

# Inside find_package it leaves this file, so that the caller's REQUIRED or QUIET decides.
macro(tandem_require_found package debian_package)
  if(NOT ${package}_FOUND)
    set(tandem_NOT_FOUND_MESSAGE "${package} was not found. On Debian, install ${debian_package}")
    if(CMAKE_FIND_PACKAGE_NAME STREQUAL "tandem")
      set(tandem_FOUND FALSE)
      return()
    endif()
    message(FATAL_ERROR "${tandem_NOT_FOUND_MESSAGE}, or run scripts/install-packages for everything.")
  endif()
endmacro()

macro(tandem_require package debian_package)
  find_package(${package} ${ARGN} QUIET)
  tandem_require_found(${package} ${debian_package})
endmacro()

tandem_require(Boost libboost-graph-dev 1.74)
tandem_require(fmt libfmt-dev CONFIG)
tandem_require(OpenBLAS libopenblas-dev CONFIG)
tandem_require(OpenSSL libssl-dev COMPONENTS Crypto)
tandem_require(tomlplusplus libtomlplusplus-dev CONFIG)
tandem_require(PkgConfig pkgconf)

macro(tandem_require_module module debian_package)
  pkg_check_modules(${module} QUIET IMPORTED_TARGET ${module})
  tandem_require_found(${module} ${debian_package})
endmacro()

tandem_require_module(expat libexpat1-dev)
tandem_require_module(gmpxx libgmp-dev)
tandem_require_module(libarchive libarchive-dev)
tandem_require_module(nlopt libnlopt-dev)
tandem_require_module(zlib zlib1g-dev)

# OpenBLAS's Debian package sets variables and defines no target.
add_library(tandem_openblas INTERFACE IMPORTED)
target_include_directories(tandem_openblas INTERFACE ${OpenBLAS_INCLUDE_DIRS})
target_link_libraries(tandem_openblas INTERFACE ${OpenBLAS_LIBRARIES})

# STXXL's has neither a CMake package nor a pkg-config file.
find_path(STXXL_INCLUDE_DIR stxxl.h)
find_library(STXXL_LIBRARY stxxl)
if(STXXL_INCLUDE_DIR AND STXXL_LIBRARY)
  set(STXXL_FOUND ON)
endif()
tandem_require_found(STXXL libstxxl-dev)
add_library(tandem_stxxl INTERFACE IMPORTED)
target_include_directories(tandem_stxxl INTERFACE ${STXXL_INCLUDE_DIR})
target_link_libraries(tandem_stxxl INTERFACE ${STXXL_LIBRARY})
