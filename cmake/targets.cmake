# How Tandem's own targets are compiled. None of the warning flags reaches a user's targets.

option(TANDEM_WERROR "Treat warnings in the source as errors" OFF)
option(TANDEM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(TANDEM_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
include(GNUInstallDirs)

if(TANDEM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# With room to spare, g++ does not stop to collect its garbage.
if(PROJECT_IS_TOP_LEVEL AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_BUILD_TYPE STREQUAL Release)
  add_compile_options(--param=ggc-min-heapsize=2097152)
endif()

function(tandem_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wno-sign-conversion
                         $<$<BOOL:${TANDEM_WERROR}>:-Werror>)
endfunction()

# A lower level for a release build with g++. Loops over words are still vectorised, and their
# products still fused with sums, as at -O3.
function(tandem_optimise target level)
  if(CMAKE_BUILD_TYPE STREQUAL Release AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(${target} PRIVATE ${level} -ftree-vectorize -fvect-cost-model=dynamic
                           -fstrict-aliasing -fexpensive-optimizations)
  endif()
endfunction()

# Adds every source in these folders to `target`, but for a main.cpp. Under CMAKE_UNITY_BUILD they
# are compiled as one file, which parses the headers of other libraries only once.
function(tandem_sources target)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  list(REMOVE_ITEM sources program/main.cpp)
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  # Clang's analyzer looks into included sources only if the file's name has "UnifiedSource".
  string(MAKE_C_IDENTIFIER UnifiedSource_${ARGV1} group)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endfunction()

# Writes a header at each old path of the library `name`, which includes the one of today.
function(tandem_forwarding_headers name root)
  set(table ${PROJECT_SOURCE_DIR}/cmake/moved_headers.txt)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table})
  file(MAKE_DIRECTORY ${root})
  file(STRINGS ${table} moves REGEX "^${name}/")
  foreach(move ${moves})
    separate_arguments(move UNIX_COMMAND ${move})
    list(POP_FRONT move old new)
    file(CONFIGURE OUTPUT ${root}/tandem/${old} CONTENT
         "// This header has moved, and this path keeps working.\n#include <tandem/${new}>\n")
  endforeach()
endfunction()

# Makes the current folder the library tandem::NAME, to which tandem_sources adds the sources. Only
# PUBLIC_HEADERS, given without .hpp, are installed and are kept working.
#
# Headers sit next to their sources and are included as <tandem/NAME/...>, through a link in the
# build tree. Each library has an include root of its own, so a header of a library that is not
# linked cannot be included.
function(tandem_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" PUBLIC_HEADERS)
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${root}/tandem)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/tandem/${name} SYMBOLIC)
  set(old_root ${PROJECT_BINARY_DIR}/include/moved-${name})
  tandem_forwarding_headers(${name} ${old_root})

  if(TANDEM_SANITIZE AND CMAKE_BUILD_TYPE STREQUAL Debug)
    # The tests are not optimised, and their copies of inline functions must not replace these.
    add_library(tandem_${name} SHARED)
    target_compile_options(tandem_${name} PRIVATE -O1)
    target_link_options(tandem_${name} PRIVATE -Wl,-Bsymbolic-functions)
  else()
    add_library(tandem_${name} STATIC)
  endif()
  add_library(tandem::${name} ALIAS tandem_${name})
  set_target_properties(tandem_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  tandem_warnings(tandem_${name})
  # A project that fetches Tandem and chooses no build type still gets quick machines.
  target_compile_options(tandem_${name} PRIVATE -fno-semantic-interposition $<$<CONFIG:>:-O2>)
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(tandem_${name} PRIVATE <algorithm> <complex> <filesystem> <functional> <map>
                              <memory> <optional> <span> <string> <variant> <vector>)
  endif()
  target_include_directories(tandem_${name} PUBLIC "$<BUILD_INTERFACE:${root};${old_root}>"
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(tandem_${name} PUBLIC cxx_std_20)

  if(TANDEM_INSTALL)
    install(TARGETS tandem_${name} EXPORT tandem)
    install(DIRECTORY ${old_root}/ TYPE INCLUDE)
    foreach(header ${arg_PUBLIC_HEADERS})
      cmake_path(GET header PARENT_PATH folder)
      install(FILES ${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tandem/${name}/${folder})
    endforeach()
  endif()
endfunction()
