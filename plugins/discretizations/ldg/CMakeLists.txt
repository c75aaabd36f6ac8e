residua_add_built_in(ldg.cc discretization)
