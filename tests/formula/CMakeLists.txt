find_library(MUPARSER_LIBRARY muparser REQUIRED)
target_link_libraries(test_formula PRIVATE ${MUPARSER_LIBRARY})
