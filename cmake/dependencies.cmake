# Finds the libraries. scripts/packages.txt lists the Debian packages that provide them.

macro(tandem_require_found package debian_package)
  if(NOT ${package}_FOUND)
    message(FATAL_ERROR "${package} was not found. On Debian, install ${debian_package}, "
                        "or run scripts/install-packages for everything.")
  endif()
endmacro()

macro(tandem_require package debian_package)
  find_package(${package} ${ARGN} QUIET)
  tandem_require_found(${package} ${debian_package})
endmacro()

tandem_require(Boost libboost-graph-dev 1.74)
tandem_require(CLI11 libcli11-dev CONFIG)
tandem_require(fmt libfmt-dev CONFIG)
tandem_require(nlohmann_json nlohmann-json3-dev CONFIG)
tandem_require(OpenBLAS libopenblas-dev CONFIG)
tandem_require(OpenSSL libssl-dev COMPONENTS Crypto)
tandem_require(tomlplusplus libtomlplusplus-dev CONFIG)
tandem_require(PkgConfig pkgconf)

macro(tandem_require_module module debian_package)
  pkg_check_modules(${module} QUIET IMPORTED_TARGET GLOBAL ${module})
  tandem_require_found(${module} ${debian_package})
endmacro()

tandem_require_module(expat libexpat1-dev)
tandem_require_module(gmpxx libgmp-dev)
tandem_require_module(libarchive libarchive-dev)
tandem_require_module(libcgraph libgraphviz-dev)
tandem_require_module(zlib zlib1g-dev)

# OpenBLAS's Debian package sets variables and defines no target.
add_library(tandem_openblas INTERFACE IMPORTED GLOBAL)
target_include_directories(tandem_openblas INTERFACE ${OpenBLAS_INCLUDE_DIRS})
target_link_libraries(tandem_openblas INTERFACE ${OpenBLAS_LIBRARIES})

# STXXL's has neither a CMake package nor a pkg-config file.
find_path(STXXL_INCLUDE_DIR stxxl.h)
find_library(STXXL_LIBRARY stxxl)
if(STXXL_INCLUDE_DIR AND STXXL_LIBRARY)
  set(STXXL_FOUND ON)
endif()
tandem_require_found(STXXL libstxxl-dev)
add_library(tandem_stxxl INTERFACE IMPORTED GLOBAL)
target_include_directories(tandem_stxxl INTERFACE ${STXXL_INCLUDE_DIR})
target_link_libraries(tandem_stxxl INTERFACE ${STXXL_LIBRARY})

# Tests are on by default where they can be built, and never inside another project.
set(tandem_can_test OFF)
if(PROJECT_IS_TOP_LEVEL)
  find_package(GTest CONFIG QUIET)
  find_package(rapidcheck CONFIG QUIET)
  find_package(Eigen3 CONFIG QUIET)
  find_package(benchmark CONFIG QUIET)
  pkg_check_modules(fftw3 QUIET fftw3)
  if(TARGET GTest::gmock AND rapidcheck_FOUND AND Eigen3_FOUND AND benchmark_FOUND AND fftw3_FOUND)
    set(tandem_can_test ON)
  endif()
endif()
option(TANDEM_TESTS "Build the tests" ${tandem_can_test})

if(TANDEM_TESTS)
  tandem_require(GTest libgmock-dev CONFIG)
  tandem_require(rapidcheck librapidcheck-dev CONFIG)
  tandem_require(Eigen3 libeigen3-dev CONFIG)
  tandem_require(benchmark libbenchmark-dev CONFIG)
  tandem_require_module(fftw3 libfftw3-dev)
elseif(PROJECT_IS_TOP_LEVEL)
  message(STATUS "Tests are off; -DTANDEM_TESTS=ON builds them")
endif()
