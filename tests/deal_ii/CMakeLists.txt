target_link_libraries(test_deal_ii PRIVATE summary vtk_output)
target_sources(test_deal_ii PRIVATE simulation/run_case.cc)
target_compile_definitions(test_deal_ii PRIVATE
  PARAMETER_FILES="${PROJECT_SOURCE_DIR}/parameter_files")
add_dependencies(test_deal_ii plugins)
residua_add_parallel_test(deal_ii "Mirror.*")

residua_add_plugin_library(deal_ii/samples/mirrored_cells.cc ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(plugin_mirrored_cells PRIVATE residua_deal_ii_interface)
add_dependencies(test_deal_ii plugin_mirrored_cells)
target_compile_definitions(test_deal_ii PRIVATE
  MIRRORED_CELLS="$<TARGET_FILE:plugin_mirrored_cells>")
