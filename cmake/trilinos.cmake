# A Trilinos may be built without any of its packages, so try those that Residua calls.
include(CheckCXXSourceCompiles)

# Sets `result` to whether the statement compiles and links with deal.II's Trilinos.
function(residua_try_trilinos result header statement)
  set(CMAKE_REQUIRED_INCLUDES ${DEAL_II_INCLUDE_DIRS})
  set(CMAKE_REQUIRED_LIBRARIES ${RESIDUA_DEAL_II})
  if(RESIDUA_HAS_GOLD)
    set(CMAKE_REQUIRED_LINK_OPTIONS -fuse-ld=gold)
  endif()
  # A failure is not remembered, since the user is about to mend it.
  if(NOT ${result})
    unset(${result} CACHE)
  endif()
  check_cxx_source_compiles("#include <${header}>\nint main() { ${statement}; }" ${result})
endfunction()

residua_try_trilinos(RESIDUA_HAS_Epetra Epetra_SerialComm.h "Epetra_SerialComm ranks")
residua_try_trilinos(RESIDUA_HAS_ML ml_MultiLevelPreconditioner.h
  "Teuchos::ParameterList list; ML_Epetra::SetDefaults(\"SA\", list)")
residua_try_trilinos(RESIDUA_HAS_Amesos Amesos_Klu.h
  "Epetra_LinearProblem problem; Amesos_Klu solver(problem)")

set(missing "")
foreach(package Epetra ML Amesos)
  if(NOT RESIDUA_HAS_${package})
    list(APPEND missing ${package})
  endif()
endforeach()
if(missing)
  list(JOIN missing ", " missing)
  message(FATAL_ERROR "Trilinos lacks ${missing}. Residua needs a deal.II whose Trilinos has "
                      "Epetra, ML, and Amesos with KLU. The compiler's messages are in CMake's log.")
endif()

# This only informs; the source asks the same header.
residua_try_trilinos(RESIDUA_HAS_MUMPS Amesos_config.h "\n#ifndef HAVE_AMESOS_MUMPS\n#error\n#endif\n")
if(NOT RESIDUA_HAS_MUMPS)
  message(STATUS "Amesos has no MUMPS: direct solves use KLU, on one rank.")
endif()
