set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME residua)
set(CPACK_PACKAGE_CONTACT "The Residua project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "hp-adaptive discontinuous Galerkin solver")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Solves diffusion, transport and compressible flow to a given tolerance.
It needs a processor of level x86-64-v3 (AVX2 and FMA).")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenblas0-serial")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, cmake, make")

# A package must not be for this processor alone, so CPack has a portable build made first.
if(RESIDUA_ARCH STREQUAL native AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(portable ${PROJECT_BINARY_DIR}/portable)
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_PHYSICAL_CORES)
  file(CONFIGURE OUTPUT build_portable.cmake @ONLY CONTENT [[
execute_process(COMMAND_ERROR_IS_FATAL ANY
  COMMAND "@CMAKE_COMMAND@" -S "@PROJECT_SOURCE_DIR@" -B "@portable@" -G "@CMAKE_GENERATOR@"
          -DRESIDUA_ARCH=x86-64-v3 -DBUILD_TESTING=OFF)
execute_process(COMMAND_ERROR_IS_FATAL ANY
  COMMAND "@CMAKE_COMMAND@" --build "@portable@" --parallel @cores@ --target residua plugins)
]])
  set(CPACK_INSTALL_SCRIPTS ${PROJECT_BINARY_DIR}/build_portable.cmake)
  set(CPACK_INSTALL_CMAKE_PROJECTS "${portable};Residua;ALL;/")
endif()
include(CPack)
