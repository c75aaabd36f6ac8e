target_link_libraries(test_space PRIVATE test_problems)
residua_add_parallel_test(space "*")
