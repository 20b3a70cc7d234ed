cmake_minimum_required(VERSION 3.25)
project(new-reduction LANGUAGES CXX)

set(TANDEM_GIT_URL "" CACHE STRING "Fetch Tandem from here, in place of finding an installed one")
if(TANDEM_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(tandem GIT_REPOSITORY ${TANDEM_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(tandem)
else()
  find_package(tandem REQUIRED)
endif()

add_executable(four-cycles four_cycles.cpp)
target_link_libraries(four-cycles PRIVATE tandem::tandem)

enable_testing()
add_test(NAME conforms COMMAND four-cycles check four-cycles)
