add_test(NAME package COMMAND ${CMAKE_CURRENT_LIST_DIR}/as_plugin_author.sh
  ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR})
set_tests_properties(package PROPERTIES ENVIRONMENT "${test_environment}")

add_test(NAME built_in_plugins_from_installed_headers CONFIGURATIONS verification
  COMMAND ${CMAKE_CURRENT_LIST_DIR}/as_plugin_author.sh ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR} built-in)
set_tests_properties(built_in_plugins_from_installed_headers PROPERTIES LABELS verification)
