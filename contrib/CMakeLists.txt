add_subdirectory(benchmarks)

# The tests build these against an installation. This target shows them to editors and linters.
file(GLOB sources CONFIGURE_DEPENDS plugin_templates/*/*.cc plugin_templates/deal-ii/*/*.cc
  plugins/*/*.cc)
add_library(contributed_plugins OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(contributed_plugins PRIVATE residua_deal_ii)
