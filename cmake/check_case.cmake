# Runs CASE.prm by PROGRAM, with the plugin libraries of the working folder in place of the case's
# own. Each line of CASE.expected bounds a number of summary.json:
#
#   errors/u/L2  0  1e-4

get_filename_component(name "${CASE}" NAME)
set(output "${CMAKE_CURRENT_BINARY_DIR}/output/${name}")
file(REMOVE_RECURSE "${output}")
set(ENV{RESIDUA_PLUGIN_PATH} "${CMAKE_CURRENT_BINARY_DIR}")
execute_process(COMMAND "${PROGRAM}" "${CASE}.prm" --set "Plugin libraries=" --output "${output}"
  COMMAND_ERROR_IS_FATAL ANY)

file(READ "${output}/summary.json" summary)
file(STRINGS "${CASE}.expected" lines REGEX "^[ \t]*[^# \t]")
foreach(line IN LISTS lines)
  if(NOT line MATCHES "^[ \t]*([^ \t].*[^ \t])[ \t]+([^ \t]+)[ \t]+([^ \t]+)[ \t]*$")
    message(FATAL_ERROR "${CASE}.expected: expected 'member least greatest', but found '${line}'.")
  endif()
  set(member "${CMAKE_MATCH_1}")
  set(least "${CMAKE_MATCH_2}")
  set(greatest "${CMAKE_MATCH_3}")
  string(REPLACE / ";" path "${member}")
  string(JSON value GET "${summary}" ${path})
  if(NOT (value GREATER_EQUAL least AND value LESS_EQUAL greatest))
    message(SEND_ERROR "${member} is ${value}, which is not between ${least} and ${greatest}.")
  endif()
endforeach()
