# The build folder has the layout of an installation too, so plugins build against either.
# Further arguments choose among the files.
function(residua_ship folder destination)
  install(DIRECTORY ${folder}/ DESTINATION ${destination} ${ARGN})
  get_filename_component(parent ${PROJECT_BINARY_DIR}/${destination} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/${destination} SYMBOLIC)
endfunction()

residua_ship(include/residua include/residua)
residua_ship(source include/residua-core FILES_MATCHING PATTERN *.h PATTERN report EXCLUDE)
residua_ship(parameter_files share/residua/examples)
residua_ship(contrib/plugin_templates share/residua/templates)
residua_ship(contrib/plugins share/residua/plugins)
residua_ship(contrib/paraview share/residua/paraview)
install(DIRECTORY doc DESTINATION share/doc/residua)
install(FILES README.md LICENSE DESTINATION share/doc/residua)
install(FILES contrib/packaging/residua.1 DESTINATION share/man/man1)
install(FILES contrib/packaging/completion.bash DESTINATION share/bash-completion/completions
  RENAME residua)

set(config ${PROJECT_BINARY_DIR}/lib/cmake/Residua)
get_target_property(RESIDUA_OPTIONS residua_headers INTERFACE_COMPILE_OPTIONS)
get_property(RESIDUA_LAYERS GLOBAL PROPERTY RESIDUA_LAYERS)
configure_file(cmake/ResiduaConfig.cmake.in ${config}/ResiduaConfig.cmake @ONLY)
configure_file(cmake/check_case.cmake ${config}/check_case.cmake COPYONLY)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${config}/ResiduaConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${config} DESTINATION lib/cmake)
