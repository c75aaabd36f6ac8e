add_test(NAME package COMMAND ${CMAKE_CURRENT_LIST_DIR}/as_plugin_author.sh
  ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR})
# It is the longest, and so starts first.
set_tests_properties(package PROPERTIES ENVIRONMENT "${test_environment}" COST 100)

add_test(NAME built_in_plugins_from_installed_headers CONFIGURATIONS verification
  COMMAND ${CMAKE_CURRENT_LIST_DIR}/as_plugin_author.sh ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR} built-in)
set_tests_properties(built_in_plugins_from_installed_headers PROPERTIES LABELS verification)

# Each file that includes deal.II compiles for half a minute, so these are beside the quick suite.
add_test(NAME deal_ii_plugins_from_installed_headers CONFIGURATIONS verification
  COMMAND ${CMAKE_CURRENT_LIST_DIR}/as_plugin_author.sh ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR} deal-ii)
set_tests_properties(deal_ii_plugins_from_installed_headers PROPERTIES
  LABELS verification ENVIRONMENT "${test_environment}")

# Under other names, the linker misses two packages of Trilinos.
add_test(NAME missing_trilinos_packages_are_named
  COMMAND ${CMAKE_COMMAND} -S ${PROJECT_SOURCE_DIR} -B lacking_trilinos -G ${CMAKE_GENERATOR}
          -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
          "-DCMAKE_CXX_FLAGS=-DML_Epetra=Absent_ML -DAmesos_Klu=Absent_Klu"
          -Ddeal.II_DIR=${deal.II_DIR} "-DCMAKE_PREFIX_PATH=${CMAKE_PREFIX_PATH}")
set_tests_properties(missing_trilinos_packages_are_named PROPERTIES
  PASS_REGULAR_EXPRESSION "Trilinos lacks ML, Amesos\\.")

add_test(NAME fmt_join_has_its_header COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
  -P ${CMAKE_CURRENT_LIST_DIR}/fmt_includes.cmake)
