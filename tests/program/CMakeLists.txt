target_link_libraries(test_program PRIVATE summary vtk_output residua_headers)
target_compile_definitions(test_program PRIVATE
  PARAMETER_FILES="${PROJECT_SOURCE_DIR}/parameter_files"
  PROGRAM="$<TARGET_FILE:residua>" MPIEXEC="${MPIEXEC_EXECUTABLE}")
add_dependencies(test_program residua plugins)
set_tests_properties(program PROPERTIES PROCESSORS 2)
