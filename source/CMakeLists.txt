# A shared library, whose headers are found from the present folder.
function(residua_add_library target)
  add_library(${target} SHARED ${ARGN})
  target_include_directories(${target} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_link_options(${target} PRIVATE ${RESIDUA_NO_UNDEFINED})
  set_target_properties(${target} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib INSTALL_RPATH $ORIGIN)
  install(TARGETS ${target} DESTINATION lib/residua/lib)
endfunction()

# A layer is a folder and such a library. The linker holds it to the layers that it names.
function(residua_add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cc)
  residua_add_library(residua_${name} ${sources})
  target_link_libraries(residua_${name} PUBLIC ${ARGN})
  set_property(GLOBAL APPEND PROPERTY RESIDUA_LAYERS ${name})
endfunction()

residua_add_layer(base residua_headers MPI::MPI_CXX fmt::fmt PRIVATE dealii ${DEFLATE_LIBRARY})
residua_add_layer(formula residua_base)
residua_add_layer(parameters residua_formula PRIVATE nlohmann_json::nlohmann_json tinyxml2::tinyxml2)
residua_add_layer(plugin residua_parameters PRIVATE ${CMAKE_DL_LIBS})
residua_add_layer(mesh residua_base PRIVATE dealii)
residua_add_layer(curving residua_mesh residua_parameters PRIVATE dealii)
residua_add_layer(space residua_mesh PRIVATE dealii)
residua_add_layer(quadrature residua_space residua_formula)
residua_add_layer(problem residua_space residua_curving residua_plugin)
residua_add_layer(operator residua_problem residua_quadrature)
residua_add_layer(shocks residua_operator)
residua_add_layer(solver residua_shocks PRIVATE dealii hypre Eigen3::Eigen)
residua_add_layer(elements residua_solver)
residua_add_layer(indicator residua_solver)
residua_add_layer(time residua_indicator)
residua_add_layer(output residua_operator PRIVATE ${DEFLATE_LIBRARY} nlohmann_json::nlohmann_json)
residua_add_layer(quantities residua_output)
residua_add_layer(accuracy residua_time)
residua_add_layer(goals residua_accuracy residua_elements residua_quantities)
residua_add_layer(adaptation residua_accuracy)
residua_add_layer(checkpoint residua_adaptation residua_output)
residua_add_layer(simulation residua_checkpoint residua_goals PRIVATE Threads::Threads)
residua_add_layer(deal_ii residua_simulation dealii)
residua_add_layer(app residua_simulation PRIVATE Boost::program_options)

# The loader asks one library after the other for each of deal.II's 300,000 symbols. With deal.II
# at the head of that list, a program starts a fifth sooner. But its copies of the standard
# templates then win, which no sanitizer has instrumented.
function(residua_load_deal_ii_first target)
  if(NOT RESIDUA_SANITIZE)
    target_link_libraries(${target} PRIVATE
      -Wl,--push-state,--no-as-needed $<TARGET_LINKER_FILE:${RESIDUA_DEAL_II}> -Wl,--pop-state)
  endif()
endfunction()

add_executable(residua main.cc processor_check.cc)
residua_load_deal_ii_first(residua)
target_link_libraries(residua PRIVATE residua_app)
set_target_properties(residua PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH $ORIGIN/../lib/residua/lib)
install(TARGETS residua DESTINATION bin)
set_source_files_properties(app/command_line.cc PROPERTIES
  COMPILE_DEFINITIONS RESIDUA_VERSION="${PROJECT_VERSION}")
set_source_files_properties(plugin/catalog.cc PROPERTIES
  COMPILE_DEFINITIONS RESIDUA_DEAL_II="$<TARGET_SONAME_FILE_NAME:${RESIDUA_DEAL_II}>")

# The report's page and scripts become one string of the output layer.
foreach(part page.html charts.js pictures.js page.js)
  file(READ output/report/${part} ${part})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS output/report/${part})
endforeach()
string(CONFIGURE "${page.html}" page @ONLY)
file(CONFIGURE OUTPUT generated/report_page.h @ONLY CONTENT
  "#include <string_view>\nconstexpr std::string_view report_page = R\"page(@page@)page\";\n")
target_include_directories(residua_output SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
