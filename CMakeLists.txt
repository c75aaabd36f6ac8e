cmake_minimum_required(VERSION 3.20)
project(Residua VERSION 0.1.0 LANGUAGES C CXX)

include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)

add_subdirectory(source)
add_subdirectory(plugins)
add_subdirectory(contrib)
include(cmake/install.cmake)
include(cmake/package.cmake)

include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
