target_link_libraries(plugin_gmsh PRIVATE gmsh)
