include(GoogleTest)

set(TANDEM_TEST_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Public graphs and matrices with reference answers; their tests are skipped without it")

# Tests spend their time in the libraries, so optimising them further only slows the build.
add_compile_options($<$<CONFIG:Release>:-O1>)

add_library(tandem_test_main OBJECT fixtures/main.cpp)
target_link_libraries(tandem_test_main PUBLIC GTest::gmock rapidcheck)
target_include_directories(tandem_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

# FFTW is under the GPL, and only the tests may link it.
add_library(tandem_test_references OBJECT fixtures/references.cpp)
target_link_libraries(tandem_test_references PUBLIC tandem::tcu PRIVATE Eigen3::Eigen PkgConfig::fftw3)
target_include_directories(tandem_test_references PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

# The tests call it too, on damaged samples.
add_library(tandem_fuzz_target OBJECT fuzz/read_anything.cpp)
target_link_libraries(tandem_fuzz_target PUBLIC tandem::experiments PkgConfig::gmpxx)
if(TANDEM_FUZZ)  # The readers alone, since the rest takes long to instrument.
  file(GLOB_RECURSE readers CONFIGURE_DEPENDS ../experiments/formats/*.cpp)
  list(FILTER readers EXCLUDE REGEX "writer|digest|scheme_file")
  add_executable(read_anything fuzz/read_anything.cpp ../experiments/memory_limit.cpp ${readers})
  target_include_directories(read_anything PRIVATE
    $<TARGET_PROPERTY:tandem_experiments,INTERFACE_INCLUDE_DIRECTORIES>)
  target_link_libraries(read_anything PRIVATE tandem::tcu fmt::fmt PkgConfig::expat PkgConfig::gmpxx
    PkgConfig::libarchive PkgConfig::libcgraph PkgConfig::zlib -fsanitize=fuzzer)
  tandem_unity_by_folder(read_anything fuzz ${readers})
endif()

# One program for each folder, linked to no more than it needs.
function(tandem_tests folder library)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE tandem_test_main ${library} ${ARGN})
  tandem_unity_by_folder(${folder}_tests tests ${sources})
  gtest_discover_tests(${folder}_tests DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
endfunction()

tandem_tests(tcu tandem::tcu)
tandem_tests(em tandem::em)
tandem_tests(algorithms tandem::reductions tandem_test_references PkgConfig::gmpxx)
tandem_tests(reductions tandem::reductions)
tandem_tests(experiments tandem::experiments nlohmann_json::nlohmann_json)
tandem_tests(formats tandem::experiments nlohmann_json::nlohmann_json tandem_fuzz_target
             PkgConfig::libarchive)

# The narrower vectors that other processors have.
foreach(bytes 16 32)
  add_test(NAME Kernels.With${bytes}ByteVectors COMMAND tcu_tests)
  set_tests_properties(Kernels.With${bytes}ByteVectors
    PROPERTIES ENVIRONMENT TANDEM_VECTOR_BYTES=${bytes})
endforeach()
# What the optimiser makes of an algorithm's lambdas is part of what these test.
target_compile_options(tcu_tests PRIVATE $<$<CONFIG:Release>:-O3>)

# The program itself, for what its main function adds to the library.
add_test(NAME Program.RunsTheMainJob COMMAND tandem run closure ${PROJECT_SOURCE_DIR}/data/europe.txt)

add_test(NAME Program.SweepsUnderMpirun
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/experiments/sweep_under_mpirun.sh $<TARGET_FILE:tandem>)
set_tests_properties(Program.SweepsUnderMpirun PROPERTIES SKIP_RETURN_CODE 77)
if(CMAKE_BUILD_TYPE STREQUAL Release)  # It would take minutes without optimisation.
  add_test(NAME Program.ReproducesThePaper
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/experiments/reproduce_quickly.sh
                   $<TARGET_FILE:tandem> ${PROJECT_SOURCE_DIR})
  add_test(NAME Package.WorksWhenFetched
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/fetched.sh ${PROJECT_SOURCE_DIR})
  if(TANDEM_INSTALL)
    add_test(NAME Package.WorksWhenInstalled
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/installed.sh ${PROJECT_BINARY_DIR})
  endif()
endif()

# Debian's Python packages belong to its own interpreter, which need not be the first on PATH.
find_program(TANDEM_PYTHON python3 HINTS /usr/bin)
if(TANDEM_PYTHON)
  add_test(NAME Program.ReadsWhatPythonWrites
           COMMAND ${TANDEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/formats/written_by_python.py
                   $<TARGET_FILE:tandem>)
  set_tests_properties(Program.ReadsWhatPythonWrites PROPERTIES SKIP_RETURN_CODE 77)
endif()

foreach(program experiments_tests formats_tests)
  target_compile_definitions(${program} PRIVATE
    TANDEM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
    TANDEM_TEST_DATA="${TANDEM_TEST_DATA}")
endforeach()
