find_package(GTest REQUIRED)
include(GoogleTest)

set(layers_without_mpi base formula fuzz parameters plugin program readers time)
# Each of their tests is a process, so that ctest runs them side by side.
set(slow_layers program simulation)
# But these take less time than the start of a process, and so share one.
string(JOIN : brief_tests_of_simulation */* Axisymmetry.* Capacity.* Conditions.* Contracts.*
  DescribedMethod.* InternalFlow.* JumpCuts.* LocalDG.* MinLevel.* NonlinearSolve.* Periodic.*
  PointSources.* Quantities.* StartFrom.* Sweeps.* TrueShape.* Typing.* WeightedResiduals.*)
# All ranks share a machine, so Open MPI need not probe for networks (0.2 s a launch). They end
# together, so it need not wait before it kills them either (1 to 2 s after any status but 0).
set(test_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_odls_base_sigkill_timeout=0
  DEAL_II_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1)

add_library(mpi_test_main OBJECT support/mpi_main.cc)
target_link_libraries(mpi_test_main PUBLIC GTest::gtest residua_mesh)
add_subdirectory(support)

# Also runs the tests of test_`folder` that match the GoogleTest `filter` on 2 and on 3 ranks.
function(residua_add_parallel_test folder filter)
  foreach(ranks 2 3)
    set(name ${folder}_on_${ranks}_ranks)
    add_test(NAME ${name}
      COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} --oversubscribe
              $<TARGET_FILE:test_${folder}> --gtest_filter=${filter})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}" PROCESSORS ${ranks})
  endforeach()
endfunction()

# Adds the long variants of those tests of test_`folder` that ask runs_long_cases().
function(residua_add_long_tests folder)
  foreach(filter IN LISTS ARGN)
    string(REPLACE * "" name long/${filter})
    add_test(NAME ${name} CONFIGURATIONS verification COMMAND test_${folder} --gtest_filter=${filter})
    set_tests_properties(${name} PROPERTIES LABELS verification TIMEOUT 7200
      ENVIRONMENT "${test_environment};RESIDUA_LONG_TESTS=1" FAIL_REGULAR_EXPRESSION "Running 0 tests")
  endforeach()
endfunction()

# Adds each test of test_`folder` as `folder`/SUITE.NAME. One with "Ranks" in its name gets two
# cores, since ranks that share one with another test take four times as long.
function(residua_add_single_tests folder)
  gtest_discover_tests(test_${folder} TEST_PREFIX ${folder}/ NO_PRETTY_VALUES
    TEST_FILTER *-${brief_tests_of_${folder}} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120)
  if(brief_tests_of_${folder})
    add_test(NAME ${folder}/brief COMMAND test_${folder} --gtest_filter=${brief_tests_of_${folder}})
    set_tests_properties(${folder}/brief PROPERTIES ENVIRONMENT "${test_environment}")
  endif()
  # Its own PROPERTIES cannot hold a list.
  set(script ${CMAKE_CURRENT_BINARY_DIR}/${folder}_environment.cmake)
  file(CONFIGURE OUTPUT ${script} @ONLY CONTENT [[
    if(test_@folder@_TESTS)
      set_tests_properties(${test_@folder@_TESTS} PROPERTIES ENVIRONMENT "@test_environment@")
      list(FILTER test_@folder@_TESTS INCLUDE REGEX Ranks)
      set_tests_properties(${test_@folder@_TESTS} PROPERTIES PROCESSORS 2)
    endif()
  ]])
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${script})
endfunction()

# The sources in `folder` make test_`folder`, which tests the layer of that name. A CMakeLists.txt
# beside them may add libraries, parallel runs, or `add_dependencies(test_FOLDER plugins)`.
function(residua_add_test_folder folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  if(sources)
    add_executable(test_${folder} ${sources})
    target_include_directories(test_${folder} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    if(NOT folder IN_LIST layers_without_mpi)
      residua_load_deal_ii_first(test_${folder})
    endif()
    if(TARGET residua_${folder})
      target_link_libraries(test_${folder} PRIVATE residua_${folder})
    endif()
    if(folder IN_LIST layers_without_mpi)
      target_link_libraries(test_${folder} PRIVATE GTest::gtest_main)
    else()
      target_link_libraries(test_${folder} PRIVATE mpi_test_main)
    endif()
    if(folder IN_LIST slow_layers)
      residua_add_single_tests(${folder})
    else()
      add_test(NAME ${folder} COMMAND test_${folder})
      set_tests_properties(${folder} PROPERTIES ENVIRONMENT "${test_environment}")
    endif()
  endif()
  file(GLOB additions CONFIGURE_DEPENDS ${folder}/CMakeLists.txt)
  if(additions)
    include(${additions})
  endif()
endfunction()

file(GLOB folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
list(REMOVE_ITEM folders CMakeLists.txt support)
if(NOT TARGET residua_continuous)
  list(REMOVE_ITEM folders continuous goals)
endif()
foreach(folder IN LISTS folders)
  residua_add_test_folder(${folder})
endforeach()
