target_link_libraries(test_output PRIVATE vtk_output)
residua_add_parallel_test(output "*VtuWriter*")
