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

function(tandem_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion
                         $<$<BOOL:${TANDEM_WERROR}>:-Werror>)
endfunction()

# Under CMAKE_UNITY_BUILD, compiles each folder's sources as one, in a file whose name has `prefix`.
function(tandem_unity_by_folder target prefix)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${prefix}_${folder})
  endforeach()
endfunction()

# Makes the current folder the library tandem::NAME, of every source that does not match
# NOT_SOURCES. Only PUBLIC_HEADERS, given without .hpp, are installed and are kept working.
#
# Headers sit next to their sources and are included as <tandem/NAME/...>, through a link in the
# build tree. Each library has an include root of its own, so a header of a library that is not
# linked cannot be included: the compiler enforces the layers.
function(tandem_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" NOT_SOURCES PUBLIC_HEADERS)
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${root}/tandem)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/tandem/${name} SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  if(arg_NOT_SOURCES)
    list(FILTER sources EXCLUDE REGEX ${arg_NOT_SOURCES})
  endif()
  add_library(tandem_${name} STATIC ${sources})
  add_library(tandem::${name} ALIAS tandem_${name})
  set_target_properties(tandem_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  tandem_warnings(tandem_${name})
  # A project that fetches Tandem and chooses no build type still gets quick machines.
  target_compile_options(tandem_${name} PRIVATE -fno-semantic-interposition $<$<CONFIG:>:-O2>)
  # Clang's analyzer looks into included sources only if the including file has this in its name.
  tandem_unity_by_folder(tandem_${name} UnifiedSource ${sources})
  target_include_directories(tandem_${name} PUBLIC $<BUILD_INTERFACE:${root}>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(tandem_${name} PUBLIC cxx_std_20)

  if(TANDEM_INSTALL)
    install(TARGETS tandem_${name} EXPORT tandem)
    foreach(header ${arg_PUBLIC_HEADERS})
      cmake_path(GET header PARENT_PATH folder)
      install(FILES ${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tandem/${name}/${folder})
    endforeach()
  endif()
endfunction()
