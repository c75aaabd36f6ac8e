target_link_libraries(test_output PRIVATE vtk_output)
add_dependencies(test_output plugin_box)
residua_add_parallel_test(output "*VtuWriter*:SharedFolder*")
