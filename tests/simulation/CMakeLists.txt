target_link_libraries(test_simulation PRIVATE summary)
target_compile_definitions(test_simulation PRIVATE
  PARAMETER_FILES="${PROJECT_SOURCE_DIR}/parameter_files"
  TEST_FILES="${CMAKE_CURRENT_LIST_DIR}")
add_dependencies(test_simulation plugins)

# The tests that ask runs_long_cases().
string(JOIN : long_cases *TableOfIndicators ShippedCases.* Accuracy.Random* ForwardStep.*
  Flow.FindsTheDrag* ExplicitSchemes.ChooseAStableStep RedBlack.ReproducesTheReference)
add_test(NAME long_cases CONFIGURATIONS verification
  COMMAND test_simulation --gtest_filter=${long_cases})
set_tests_properties(long_cases PROPERTIES
  LABELS verification ENVIRONMENT "${test_environment};RESIDUA_LONG_TESTS=1" TIMEOUT 7200)
