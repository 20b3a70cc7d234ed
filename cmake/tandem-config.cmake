# find_package(tandem) gives tandem::tandem, and each layer alone as tandem::tcu, tandem::em,
# tandem::algorithms, tandem::reductions and tandem::experiments.

if(TARGET tandem::tandem)
  return()
endif()
unset(tandem_NOT_FOUND_MESSAGE)
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
if(NOT tandem_NOT_FOUND_MESSAGE)
  include(${CMAKE_CURRENT_LIST_DIR}/tandem-targets.cmake)
endif()
