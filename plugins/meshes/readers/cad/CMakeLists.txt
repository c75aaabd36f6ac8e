residua_add_built_in(cad.cc mesh-reader)
target_sources(plugin_cad PRIVATE cad_file.cc cad_mesher.cc cad_shape.cc regions.cc)
target_link_libraries(plugin_cad PRIVATE residua_curving gmsh opencascade)
