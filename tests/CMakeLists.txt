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
if(TANDEM_FUZZ)
  add_executable(read_anything)
  target_link_libraries(read_anything PRIVATE tandem_fuzz_target -fsanitize=fuzzer)
endif()

# Left to the other builds: they only hold large counts to their figures, through code that smaller
# tests take the sanitizers through.
string(JOIN : large_counts Networks.ThePageHas* *.TheNativesAreWithin* *.TheDftsBoundIsDropped*
       *.ARectangularOneIsTurned* ThePagesFormulas.* Counting.ExecutesFew*)

# One program for each folder, linked to no more than it needs.
function(tandem_tests folder)
  add_executable(${folder}_tests)
  tandem_sources(${folder}_tests ${folder})
  target_link_libraries(${folder}_tests PRIVATE tandem_test_main ${ARGN})
  if(NOT TANDEM_SANITIZE)
    gtest_discover_tests(${folder}_tests DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
    return()
  endif()
  foreach(shard RANGE 11)  # A process for each test would take longer to start than to test.
    add_test(NAME ${folder}_tests.${shard}
             COMMAND ${folder}_tests --gtest_filter=-${large_counts}:PublicData.Graphs*)
    set_tests_properties(${folder}_tests.${shard} PROPERTIES
      ENVIRONMENT "GTEST_TOTAL_SHARDS=12;GTEST_SHARD_INDEX=${shard}")
  endforeach()
endfunction()

tandem_tests(tcu tandem::tcu)
tandem_tests(em tandem::em)
tandem_tests(algorithms tandem::reductions tandem_test_references PkgConfig::gmpxx)
tandem_tests(reductions tandem::reductions)
tandem_tests(experiments tandem::experiments nlohmann_json::nlohmann_json fmt::fmt tandem_fuzz_target
             PkgConfig::libarchive)
# So that two compilers share that program. The manual's tests are in it too.
tandem_sources(experiments_tests experiments/formats docs)
if(TANDEM_SANITIZE)  # It takes longest by far, so it starts first and runs beside the others.
  add_test(NAME PublicData.Graphs COMMAND experiments_tests --gtest_filter=PublicData.Graphs*)
  set_tests_properties(PublicData.Graphs PROPERTIES COST 1000)
endif()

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

add_test(NAME Proofs.AreRefusedWithAGapOrAStaleTable
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/reductions/proofs/refusals.sh ${PROJECT_SOURCE_DIR})
set_tests_properties(Proofs.AreRefusedWithAGapOrAStaleTable PROPERTIES SKIP_RETURN_CODE 77)

add_test(NAME Program.SweepsUnderMpirun
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/experiments/sweep/under_mpirun.sh $<TARGET_FILE:tandem>)
set_tests_properties(Program.SweepsUnderMpirun PROPERTIES SKIP_RETURN_CODE 77)
if(CMAKE_BUILD_TYPE STREQUAL Release)  # It would take minutes without optimisation.
  add_test(NAME Program.ReproducesThePaper
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/experiments/paper/reproduce.sh
                   $<TARGET_FILE:tandem> ${PROJECT_SOURCE_DIR})
  add_test(NAME Program.EndsUnderALimitOnItsMemory  # The sanitizers' own memory would pass it.
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/experiments/program/under_limits.sh $<TARGET_FILE:tandem>)
  add_test(NAME Package.WorksWhenFetched
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/fetched.sh ${PROJECT_SOURCE_DIR})
  set_tests_properties(Package.WorksWhenFetched PROPERTIES PROCESSORS 2)
  add_test(NAME Package.RefusesAnIncludeAgainstTheFloors
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/floors.sh ${PROJECT_SOURCE_DIR})
  if(TANDEM_INSTALL)
    add_test(NAME Package.WorksWhenInstalled
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/installed.sh ${PROJECT_BINARY_DIR})
  endif()
endif()

# Debian's Python packages belong to its own interpreter, which need not be the first on PATH.
find_program(TANDEM_PYTHON python3 HINTS /usr/bin)
if(TANDEM_PYTHON)
  add_test(NAME Program.ReadsWhatOtherToolsWrite
           COMMAND ${TANDEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/experiments/formats/written_by_tools.py
                   $<TARGET_FILE:tandem>)
  # Its cost makes it start early. As the last, it would leave the other cores idle.
  set_tests_properties(Program.ReadsWhatOtherToolsWrite PROPERTIES SKIP_RETURN_CODE 77 COST 100)
  add_test(NAME Program.ContractsAsNumPyDoes
           COMMAND ${TANDEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/experiments/problems/like_numpy.py
                   $<TARGET_FILE:tandem>)
  set_tests_properties(Program.ContractsAsNumPyDoes PROPERTIES SKIP_RETURN_CODE 77 COST 50)
  if(NOT TANDEM_SANITIZE)
    add_test(NAME Program.FindsFormulasThatEqualItsRuns
             COMMAND ${TANDEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/experiments/formulas/equal_to_runs.py
                     $<TARGET_FILE:tandem> $<TARGET_FILE:triangular_solve>)
    set_tests_properties(Program.FindsFormulasThatEqualItsRuns PROPERTIES SKIP_RETURN_CODE 77 COST 50)
  endif()
  add_test(NAME Documentation.EveryLinkLeadsSomewhere
           COMMAND ${TANDEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/docs/links.py ${PROJECT_SOURCE_DIR})
endif()

if(TANDEM_PYTHON_MODULE AND NOT TANDEM_SANITIZE)
  set(environment PYTHONDONTWRITEBYTECODE=1 TANDEM_TEST_DATA=${TANDEM_TEST_DATA}
                  TANDEM_PROGRAM=$<TARGET_FILE:tandem>)
  add_test(NAME Python.PassesItsSuite COMMAND ${Python_EXECUTABLE} -m pytest -q
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(Python.PassesItsSuite PROPERTIES COST 200
                       ENVIRONMENT "${environment};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  add_test(NAME Package.WorksFromAWheel
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/wheel.sh ${Python_EXECUTABLE}
                   ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(Package.WorksFromAWheel PROPERTIES COST 100 ENVIRONMENT "${environment}")
endif()

function(tandem_page_test name page)
  add_test(NAME Documentation.${name}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/docs/prints.sh ${PROJECT_SOURCE_DIR}/docs/${page} ${ARGN})
endfunction()
tandem_page_test(ShowsTheTutorialsTable guide/reduction.md
                 $<TARGET_FILE:four_cycles> run four-cycles --size 64 --degree 8 --machines tcu,em)
foreach(case "tables;tandem;tandem" "extending;build/mine;own_algorithm")
  list(POP_FRONT case page name program)
  add_test(NAME Documentation.LeadsToTheTableOf.${page}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/docs/leads_to_table.sh ${PROJECT_SOURCE_DIR}/docs/guide/${page}.md
                   ${name} $<TARGET_FILE:${program}>)
endforeach()
tandem_page_test(ShowsAComparison guide/running.md $<TARGET_FILE:tandem>
                 compare closure ${PROJECT_SOURCE_DIR}/data/europe.txt --m 16 --policy theorem)
tandem_page_test(ShowsTheLatencyGap theory/transfer-theorem.md $<TARGET_FILE:latency_gap>)

target_compile_definitions(experiments_tests PRIVATE
  TANDEM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" TANDEM_TEST_DATA="${TANDEM_TEST_DATA}")
