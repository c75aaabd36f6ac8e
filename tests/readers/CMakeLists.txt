target_link_libraries(test_readers PRIVATE residua_plugin gmsh)
add_dependencies(test_readers plugin_gmsh plugin_su2 plugin_inp plugin_unv plugin_nastran
  plugin_unsupported)
if(VTK_FOUND)
  add_dependencies(test_readers plugin_vtk plugin_cgns plugin_exodus)
  target_link_libraries(test_readers PRIVATE VTK::cgns VTK::exodusII)
  target_compile_definitions(test_readers PRIVATE RESIDUA_WITH_VTK)
endif()
