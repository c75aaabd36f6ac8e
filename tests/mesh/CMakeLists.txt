residua_add_parallel_test(mesh "*AdaptiveMesh*")
target_link_libraries(test_mesh PRIVATE residua_plugin dealii gmsh)
target_compile_definitions(test_mesh PRIVATE PARAMETER_FILES="${PROJECT_SOURCE_DIR}/parameter_files")
add_dependencies(test_mesh plugin_box plugin_l_shape plugin_gmsh plugin_inp)
