# Reads and probes output files with VTK. Targets that link it get RESIDUA_WITH_VTK if VTK is there.
if(VTK_FOUND)
  add_library(vtk_output STATIC vtk_output.cc)
  target_link_libraries(vtk_output PRIVATE ${VTK_LIBRARIES})
  target_compile_definitions(vtk_output INTERFACE RESIDUA_WITH_VTK)
else()
  add_library(vtk_output INTERFACE)
endif()

add_library(summary STATIC summary.cc)
target_link_libraries(summary PRIVATE residua_base nlohmann_json::nlohmann_json)

# Random hp spaces, test equations, and problems made of them.
add_library(test_problems STATIC
  random_space.cc scenarios.cc test_equations.cc test_problem.cc)
target_link_libraries(test_problems PUBLIC residua_elements)
add_dependencies(test_problems plugin_poisson plugin_sipg plugin_nipg plugin_iipg)

# The reference for the operator and the indicator.
add_library(plain_assembly STATIC plain_assembly.cc plain_simplices.cc)
target_link_libraries(plain_assembly PUBLIC test_problems PRIVATE dealii)
