add_test(NAME benchmarks COMMAND python3 -B ${CMAKE_CURRENT_LIST_DIR}/checks.py)
set_tests_properties(benchmarks PROPERTIES
  ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/contrib/benchmarks)
