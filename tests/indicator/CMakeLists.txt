target_link_libraries(test_indicator PRIVATE plain_assembly)
residua_add_parallel_test(indicator "Indicator.*")
