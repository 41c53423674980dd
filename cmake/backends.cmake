# Decides which bridges to build. It sets DC_HAS_ML and DC_HAS_HYPRE, lists the bridges' names in
# `backends`, and makes the target divcurl_backends, which links them and has divcurl/backends.h.
set(DIVCURL_ML AUTO CACHE STRING "Build the back end on ML: ON, OFF, or AUTO for if it is found")
set(DIVCURL_HYPRE AUTO CACHE STRING "Build the back end on hypre: ON, OFF, or AUTO for if it is found")
set(HYPRE_PREFIX "" CACHE PATH "Where hypre is installed, if not in the system's folders")

# The further arguments are the variables of what the bridge needs.
function(divcurl_consider_backend name)
  string(TOUPPER ${name} upper)
  string(TOUPPER "${DIVCURL_${upper}}" wanted)
  set(DC_HAS_${upper} OFF PARENT_SCOPE)
  if(NOT wanted)
    return()
  endif()
  foreach(needed ${ARGN})
    if(NOT ${needed} AND wanted STREQUAL AUTO)
      message(WARNING "Building without the back end '${name}', since ${needed} was not found")
      return()
    elseif(NOT ${needed})
      message(FATAL_ERROR "DIVCURL_${upper} is ${wanted}, but ${needed} was not found")
    endif()
  endforeach()
  set(DC_HAS_${upper} ON PARENT_SCOPE)
  set(backends ${backends} ${name} PARENT_SCOPE)
endfunction()

set(backends)
set(ml_packages ml aztecoo epetra epetraext teuchoscore teuchosparameterlist)
divcurl_find_trilinos(ml_needs divcurl_ml ml_include.h ${ml_packages})
divcurl_consider_backend(ml ${ml_needs})

find_path(HYPRE_INCLUDE HYPRE_parcsr_ls.h HINTS ${HYPRE_PREFIX}/include PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE HINTS ${HYPRE_PREFIX}/lib ${HYPRE_PREFIX}/lib64)
divcurl_consider_backend(hypre HYPRE_INCLUDE HYPRE_LIBRARY)

if(NOT backends)
  message(FATAL_ERROR "divcurl needs a back end: hypre (libhypre-dev), or Trilinos with ML, AztecOO and Epetra")
endif()

configure_file(cmake/backends.h.in include/divcurl/backends.h)
list(TRANSFORM backends PREPEND divcurl_ OUTPUT_VARIABLE bridges)
add_library(divcurl_backends INTERFACE)
target_link_libraries(divcurl_backends INTERFACE ${bridges})
target_include_directories(divcurl_backends INTERFACE $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
