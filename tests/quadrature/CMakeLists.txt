target_link_libraries(test_quadrature PRIVATE test_problems)
residua_add_parallel_test(quadrature "*")
