residua_add_parallel_test(mesh "*AdaptiveMesh*")
