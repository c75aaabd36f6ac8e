option(RESIDUA_WERROR "Treat warnings as errors" OFF)
set(RESIDUA_ARCH native CACHE STRING "The processor to compile for (-march)")
option(RESIDUA_SCALAR "Use packs of one number, to measure what SIMD gains" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

add_compile_options(-Wall -Wextra $<$<BOOL:${RESIDUA_WERROR}>:-Werror>)

# The public headers, and the flags on which the layout of a pack depends.
add_library(residua_headers INTERFACE)
target_include_directories(residua_headers INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_compile_options(residua_headers INTERFACE
  -march=${RESIDUA_ARCH} -ffp-contract=fast -fno-math-errno -fopenmp-simd)
if(RESIDUA_SCALAR)
  target_compile_options(residua_headers INTERFACE -DRESIDUA_SCALAR -fno-tree-vectorize)
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  target_compile_options(residua_headers INTERFACE -mprefer-vector-width=512)
endif()

set(RESIDUA_SANITIZE "" CACHE STRING "The sanitizers to build with (-fsanitize)")
if(RESIDUA_SANITIZE)
  target_compile_options(residua_headers INTERFACE
    -fsanitize=${RESIDUA_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${RESIDUA_SANITIZE})
else()
  # A library may use only the layers that it names. A sanitizer's symbols come with the program.
  set(RESIDUA_NO_UNDEFINED LINKER:--no-undefined)
endif()
