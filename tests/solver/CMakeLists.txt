target_link_libraries(test_solver PRIVATE test_problems dealii)
residua_add_parallel_test(solver "*")

# The direct solver once more, with the headers of a Trilinos that has no MUMPS.
set(no_mumps ${CMAKE_CURRENT_BINARY_DIR}/no_mumps)
file(CONFIGURE OUTPUT ${no_mumps}/Amesos_config.h
  CONTENT "#include_next <Amesos_config.h>\n#undef HAVE_AMESOS_MUMPS\n")
file(CONFIGURE OUTPUT ${no_mumps}/Amesos_Mumps.h CONTENT "#error There is no MUMPS.\n")
add_executable(test_without_mumps
  solver/sparse_matrix.cc ${PROJECT_SOURCE_DIR}/source/solver/sparse_matrix.cc)
target_include_directories(test_without_mumps PRIVATE ${no_mumps})
target_link_libraries(test_without_mumps PRIVATE residua_solver mpi_test_main dealii)
residua_add_parallel_test(without_mumps "*")
