target_link_libraries(test_program PRIVATE summary vtk_output residua_headers)
target_compile_definitions(test_program PRIVATE
  PARAMETER_FILES="${PROJECT_SOURCE_DIR}/parameter_files"
  TEST_FILES="${CMAKE_CURRENT_LIST_DIR}"
  PROGRAM="$<TARGET_FILE:residua>" MPIEXEC="${MPIEXEC_EXECUTABLE}")
add_dependencies(test_program residua plugins)
residua_add_long_tests(program
  Program.EveryMethodGivesTheSame*
  Program.KeepsTheIntegral*
  Program.RanksGiveTheSame*
  Program.TheReportIsSmall*)

foreach(fault NONE SYMBOL VERSION WIDTH DEAL_II)
  add_library(faulty_${fault} MODULE program/faulty_plugins/faulty.cc)
  target_compile_definitions(faulty_${fault} PRIVATE FAULT_${fault})
  target_link_libraries(faulty_${fault} PRIVATE residua_headers)
  add_dependencies(test_program faulty_${fault})
endforeach()
target_compile_options(faulty_WIDTH PRIVATE -DRESIDUA_SCALAR)
add_library(other_deal_ii SHARED program/faulty_plugins/faulty.cc)
set_target_properties(other_deal_ii PROPERTIES OUTPUT_NAME deal.ii SOVERSION 0)
target_link_libraries(other_deal_ii PRIVATE residua_headers)
target_link_libraries(faulty_DEAL_II PRIVATE -Wl,--no-as-needed other_deal_ii)
target_compile_definitions(test_program PRIVATE FAULTY_PLUGINS="${CMAKE_CURRENT_BINARY_DIR}")

add_library(network_mock MODULE program/network_mock/mock.cc)
# It is loaded into the launcher too, which has no sanitizer.
set_target_properties(network_mock PROPERTIES LINK_OPTIONS "")
target_compile_options(network_mock PRIVATE -U_FORTIFY_SOURCE)
target_link_libraries(network_mock PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(test_program PRIVATE NETWORK_MOCK="$<TARGET_FILE:network_mock>")
add_dependencies(test_program network_mock)

# The first python3 in the path need not be the one that has the system's packages.
set(python_with_meshio "")
foreach(python python3 /usr/bin/python3)
  execute_process(COMMAND ${python} -c "import meshio" RESULT_VARIABLE status ERROR_QUIET)
  if(status EQUAL 0)
    set(python_with_meshio ${python})
  endif()
endforeach()
set_source_files_properties(program/meshio.cc PROPERTIES
  COMPILE_DEFINITIONS PYTHON_WITH_MESHIO="${python_with_meshio}")

add_test(NAME parameter_reference
  COMMAND ${PROJECT_SOURCE_DIR}/contrib/parameter_reference.py --check $<TARGET_FILE:residua>)
