target_link_libraries(test_solver PRIVATE test_problems)
residua_add_parallel_test(solver "*")
