# Builds against an installed Tandem, with the include paths of release 0.2.0 alone.
cmake_minimum_required(VERSION 3.25)
project(released LANGUAGES CXX)
find_package(tandem 0.2.0 REQUIRED)

# A line of headers.txt is a header and the names that it declared. Each comes after those that it
# included, so no later one can supply its names.
file(STRINGS headers.txt lines)
foreach(names ${lines})
  separate_arguments(names)
  list(POP_FRONT names header)
  string(APPEND source "#include <tandem/${header}>\n")
  foreach(name ${names})
    string(MD5 scope ${header}${name})
    string(APPEND source "namespace n${scope} { using tandem::${name}; }\n")
  endforeach()
endforeach()
file(WRITE ${PROJECT_BINARY_DIR}/names.cpp "${source}")

add_executable(program program.cpp ${PROJECT_BINARY_DIR}/names.cpp)
target_link_libraries(program PRIVATE tandem::tandem)
enable_testing()
add_test(NAME program COMMAND program)
