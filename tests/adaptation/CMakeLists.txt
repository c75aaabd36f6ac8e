target_link_libraries(test_adaptation PRIVATE test_problems)
residua_add_parallel_test(adaptation "*")
add_dependencies(test_adaptation plugin_hp)
