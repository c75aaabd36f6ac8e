set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tinyxml2 REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre REQUIRED)
find_library(HYPRE_LIBRARY HYPRE REQUIRED)
add_library(hypre INTERFACE)
target_include_directories(hypre SYSTEM INTERFACE ${HYPRE_INCLUDE_DIR})
target_link_libraries(hypre INTERFACE ${HYPRE_LIBRARY})
find_package(Boost REQUIRED COMPONENTS program_options)

find_package(deal.II 9.4 REQUIRED)
if(NOT (DEAL_II_WITH_MPI AND DEAL_II_WITH_P4EST AND DEAL_II_WITH_TRILINOS))
  message(FATAL_ERROR "Residua needs a deal.II with MPI, p4est and Trilinos.")
endif()
include(${DEAL_II_TARGET_CONFIG})
add_library(dealii INTERFACE)
target_include_directories(dealii SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
option(RESIDUA_DEBUG_DEAL_II "Use deal.II's debug library, with its assertions" OFF)
if(RESIDUA_DEBUG_DEAL_II)
  set(RESIDUA_DEAL_II ${DEAL_II_TARGET_DEBUG})
  target_compile_definitions(dealii INTERFACE DEBUG)
else()
  set(RESIDUA_DEAL_II ${DEAL_II_TARGET_RELEASE})
endif()
target_link_libraries(dealii INTERFACE ${RESIDUA_DEAL_II})

# GNU ld takes half a minute to link against deal.II; gold takes two seconds.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold RESIDUA_HAS_GOLD)
if(RESIDUA_HAS_GOLD)
  target_link_options(dealii INTERFACE -fuse-ld=gold)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/trilinos.cmake)

find_path(GMSH_INCLUDE_DIR gmsh.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
add_library(gmsh INTERFACE)
target_include_directories(gmsh SYSTEM INTERFACE ${GMSH_INCLUDE_DIR})
target_link_libraries(gmsh INTERFACE ${GMSH_LIBRARY})

# deal.II and Gmsh load it anyway. Its own CMake package would demand its tools for drawing too.
find_path(OPENCASCADE_INCLUDE_DIR TopoDS_Shape.hxx PATH_SUFFIXES opencascade
  HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
add_library(opencascade INTERFACE)
target_include_directories(opencascade SYSTEM INTERFACE ${OPENCASCADE_INCLUDE_DIR})
foreach(part TKSTEP TKSTEPBase TKIGES TKXSBase TKBO TKShHealing TKTopAlgo TKBRep TKG3d TKMath TKernel)
  find_library(OPENCASCADE_${part} ${part} HINTS ${OPENCASCADE_INCLUDE_DIR}/../../lib REQUIRED)
  target_link_libraries(opencascade INTERFACE ${OPENCASCADE_${part}})
endforeach()

# Optional, because Debian's VTK and its python3-paraview exclude each other.
find_package(VTK 9.1 QUIET
  COMPONENTS CommonCore CommonDataModel IOLegacy IOXML IOXMLParser cgns exodusII)
if(NOT VTK_FOUND)
  message(STATUS "VTK 9.1 was not found: the readers of VTK, CGNS and Exodus meshes, and the "
                 "tests that read the output back, are skipped.")
endif()
