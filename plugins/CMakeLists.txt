# What a plugin builds against: the public headers, and the core's symbols without its headers.
add_library(residua_plugin_interface INTERFACE)
target_link_libraries(residua_plugin_interface INTERFACE residua_headers $<LINK_ONLY:residua_plugin>)
target_link_options(residua_plugin_interface INTERFACE ${RESIDUA_NO_UNDEFINED})

add_library(residua_deal_ii_interface INTERFACE)
target_link_libraries(residua_deal_ii_interface INTERFACE dealii $<LINK_ONLY:residua_deal_ii>)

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

# The loader looks for it in plugins/`kind`.
function(residua_add_built_in source kind)
  residua_add_plugin_library(${source} ${PROJECT_BINARY_DIR}/plugins/${kind})
  get_filename_component(name ${source} NAME_WE)
  add_dependencies(plugins plugin_${name})
  set_target_properties(plugin_${name} PROPERTIES INSTALL_RPATH $ORIGIN/../../lib)
  install(TARGETS plugin_${name} DESTINATION lib/residua/plugins/${kind})
endfunction()

# For a folder NAME that holds a method: NAME.cc is the plugin, and the other sources make the
# library residua_NAME, on which other methods can build. It links the libraries that follow.
function(residua_add_method kind)
  get_filename_component(name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/${name}.cc)
  residua_add_library(residua_${name} ${sources})
  target_link_libraries(residua_${name} PUBLIC residua_simulation ${ARGN})
  residua_add_built_in(${name}.cc ${kind})
  target_link_libraries(plugin_${name} PRIVATE residua_${name})
endfunction()

# Each source in `folder` is one plugin, and so is each folder in it that has a CMakeLists.txt.
function(residua_add_plugin_folder folder kind)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  if(NOT VTK_FOUND)
    list(FILTER sources EXCLUDE REGEX "/(cgns|exodus|vtk)\\.cc$")
  endif()
  foreach(source IN LISTS sources)
    residua_add_built_in(${source} ${kind})
  endforeach()
  file(GLOB lists CONFIGURE_DEPENDS ${folder}/*/CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(own_folder ${list} DIRECTORY)
    add_subdirectory(${own_folder})
  endforeach()
endfunction()

residua_add_plugin_folder(equations equation)
residua_add_plugin_folder(discretizations discretization)
residua_add_plugin_folder(fluxes flux)
residua_add_plugin_folder(shock_capturing shock-capturing)
residua_add_plugin_folder(time_schemes time-scheme)
residua_add_plugin_folder(adaptivity adaptivity)
residua_add_plugin_folder(indicators indicator)
residua_add_plugin_folder(postprocessors postprocessor)
residua_add_plugin_folder(quantities quantity)
residua_add_plugin_folder(meshes mesh-generator)
residua_add_plugin_folder(meshes/readers mesh-reader)

target_link_libraries(plugin_gmsh PRIVATE gmsh)
if(VTK_FOUND)
  target_link_libraries(plugin_vtk PRIVATE VTK::CommonCore VTK::CommonDataModel VTK::IOLegacy VTK::IOXML)
  target_link_libraries(plugin_cgns PRIVATE VTK::cgns)
  target_link_libraries(plugin_exodus PRIVATE VTK::exodusII)
  target_compile_definitions(plugin_unsupported PRIVATE RESIDUA_WITH_VTK)
endif()
foreach(name deal_ii kelly ldg)
  target_link_libraries(plugin_${name} PRIVATE residua_deal_ii_interface)
endforeach()
