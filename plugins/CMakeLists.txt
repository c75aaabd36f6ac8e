# What a plugin builds against: the public headers, and the core's symbols without its headers.
add_library(residua_plugin_interface INTERFACE)
target_link_libraries(residua_plugin_interface INTERFACE residua_headers $<LINK_ONLY:residua_plugin>)
target_link_options(residua_plugin_interface INTERFACE ${RESIDUA_NO_UNDEFINED})

# Builds `source`, NAME.cc, as the target plugin_NAME and the file `destination`/NAME.so.
function(residua_add_plugin_library source destination)
  get_filename_component(name ${source} NAME_WE)
  string(REPLACE _ - file_name ${name})
  add_library(plugin_${name} MODULE ${source})
  target_link_libraries(plugin_${name} PRIVATE residua_plugin_interface)
  set_target_properties(plugin_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${file_name} LIBRARY_OUTPUT_DIRECTORY ${destination}
    VISIBILITY_INLINES_HIDDEN ON)
endfunction()

add_custom_target(plugins)

# Each source in `folder` is one plugin library. The loader looks for it in plugins/`kind`.
function(residua_add_plugin_folder folder kind)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  if(NOT VTK_FOUND)
    list(FILTER sources EXCLUDE REGEX "/vtk\\.cc$")
  endif()
  foreach(source IN LISTS sources)
    residua_add_plugin_library(${source} ${PROJECT_BINARY_DIR}/plugins/${kind})
    get_filename_component(name ${source} NAME_WE)
    add_dependencies(plugins plugin_${name})
    set_target_properties(plugin_${name} PROPERTIES INSTALL_RPATH $ORIGIN/../../lib)
    install(TARGETS plugin_${name} DESTINATION lib/residua/plugins/${kind})
  endforeach()
endfunction()

residua_add_plugin_folder(equations equation)
residua_add_plugin_folder(discretizations discretization)
residua_add_plugin_folder(fluxes flux)
residua_add_plugin_folder(shock_capturing shock-capturing)
residua_add_plugin_folder(time_schemes time-scheme)
residua_add_plugin_folder(adaptivity adaptivity)
residua_add_plugin_folder(postprocessors postprocessor)
residua_add_plugin_folder(meshes mesh-generator)
residua_add_plugin_folder(meshes/readers mesh-reader)

target_link_libraries(plugin_gmsh PRIVATE gmsh)
if(VTK_FOUND)
  target_link_libraries(plugin_vtk PRIVATE VTK::CommonCore VTK::CommonDataModel VTK::IOLegacy VTK::IOXML)
endif()
target_link_libraries(plugin_deal_ii PRIVATE dealii)
