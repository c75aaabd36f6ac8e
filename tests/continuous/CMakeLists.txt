target_link_libraries(test_continuous PRIVATE plain_assembly)
residua_add_parallel_test(continuous "*ContinuousBasis*")
