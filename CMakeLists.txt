cmake_minimum_required(VERSION 3.25)
project(tandem VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "One algorithm on twin machines: the (m,l)-TCU and external memory")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)  # A first build is much quicker with many sources as one file.
endif()

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

# From the slowest to compile to the quickest, so that no core waits at the end.
add_subdirectory(experiments)
add_subdirectory(algorithms)
add_subdirectory(tcu)
add_subdirectory(reductions)
add_subdirectory(em)

# A release build spends its time where runs do: the machines, in tcu/ and em/, keep its -O3.
tandem_optimise(tandem_algorithms -O2)
tandem_optimise(tandem_reductions -O2)
tandem_optimise(tandem_experiments -O1)

if(PROJECT_IS_TOP_LEVEL)  # Every other target links one of these, so no build gets past it.
  add_custom_target(floors COMMAND ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/floors.cmake
                    COMMENT "Checking the order of the floors")
  foreach(target tandem_tcu tandem_em)
    add_dependencies(${target} floors)
  endforeach()
endif()

# The plain name `tandem` belongs to the program.
add_library(tandem_all INTERFACE)
target_link_libraries(tandem_all INTERFACE tandem::experiments)
add_library(tandem::tandem ALIAS tandem_all)
set_target_properties(tandem_all PROPERTIES EXPORT_NAME tandem)

if(TANDEM_PYTHON_MODULE)
  add_subdirectory(experiments/python)
endif()

if(TANDEM_INSTALL)
  include(cmake/install.cmake)
endif()

if(TANDEM_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(experiments/benchmarks)
  add_subdirectory(tests)
endif()
