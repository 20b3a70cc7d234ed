# What `cmake --install` and CPack deliver. Each library installs itself and its public headers.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/tandem)

install(TARGETS tandem)
install(TARGETS tandem_all EXPORT tandem)
install(EXPORT tandem NAMESPACE tandem:: FILE tandem-targets.cmake DESTINATION ${package_folder})
# Every release keeps the programs of earlier ones working.
write_basic_package_version_file(tandem-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/tandem-config.cmake cmake/libraries.cmake
              ${PROJECT_BINARY_DIR}/tandem-config-version.cmake DESTINATION ${package_folder})

configure_file(docs/tandem.1.in tandem.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/tandem.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY data DESTINATION ${CMAKE_INSTALL_DATADIR}/tandem)
install(FILES README.md CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN *.in EXCLUDE PATTERN build EXCLUDE)

# The sources that the manual links to go with it, so that its links work there as they do here.
file(GLOB pages CONFIGURE_DEPENDS README.md CONTRIBUTING.md docs/*/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
foreach(page ${pages})
  file(READ ${page} text)
  string(REPLACE "](" "@link@" text "${text}")  # A bracket would upset CMake's lists.
  string(REGEX MATCHALL "@link@[A-Za-z0-9_./-]+" links "${text}")
  list(TRANSFORM links REPLACE @link@ "")
  cmake_path(GET page PARENT_PATH folder)
  foreach(link ${links})
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${folder}/${link})
    cmake_path(GET path PARENT_PATH place)
    if(IS_DIRECTORY ${folder}/${link} AND NOT path MATCHES "^(docs|examples)")
      install(DIRECTORY ${path} DESTINATION ${CMAKE_INSTALL_DOCDIR}/${place})
    elseif(EXISTS ${folder}/${link} AND NOT path MATCHES "^(docs|examples)")
      install(FILES ${path} DESTINATION ${CMAKE_INSTALL_DOCDIR}/${place})
    endif()
  endforeach()
endforeach()

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

# The libraries are static, so whoever links them needs the -dev packages of libraries.cmake. Those
# that the program loads are found by dpkg-shlibdeps.
file(READ ${CMAKE_CURRENT_LIST_DIR}/libraries.cmake libraries)
string(REGEX MATCHALL "[a-z0-9-]+-dev|pkgconf" packages "${libraries}")
list(SORT packages)
list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake (>= 3.25), g++ (>= 4:12), gnuplot-nox, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "graphviz, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Tandem project" CACHE STRING "The maintainer of the package")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs an algorithm on a model of a tensor core unit and on the external-memory
machine, verifies both answers, and puts the costs side by side. It has the
program, the headers and the static libraries.")
include(CPack)
