target_link_libraries(test_operator PRIVATE plain_assembly)
residua_add_parallel_test(operator "Partition.*:Jacobian.*")
