target_link_libraries(plugin_gmsh PRIVATE gmsh)

if(VTK_FOUND)
  target_link_libraries(plugin_vtk PRIVATE VTK::CommonCore VTK::CommonDataModel VTK::IOLegacy VTK::IOXML)
endif()
