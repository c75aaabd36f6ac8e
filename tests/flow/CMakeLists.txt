target_link_libraries(test_flow PRIVATE test_problems)
add_dependencies(test_flow plugins)
residua_add_parallel_test(flow "FlowOperator.*:FluxDifferencing.*")
