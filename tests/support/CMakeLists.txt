# Reads and probes output files with VTK. Targets that link it get RESIDUA_WITH_VTK if VTK is there.
if(VTK_FOUND)
  add_library(vtk_output STATIC vtk_output.cc)
  target_link_libraries(vtk_output PRIVATE ${VTK_LIBRARIES})
  target_compile_definitions(vtk_output INTERFACE RESIDUA_WITH_VTK)
else()
  add_library(vtk_output INTERFACE)
endif()
