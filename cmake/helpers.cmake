# Gives a target every C and C++ file in and below the current folder, and the project's warnings.
function(divcurl_sources target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cpp)
  target_sources(${target} PRIVATE ${sources})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -fno-math-errno
                         -fno-semantic-interposition $<$<BOOL:${DIVCURL_STRICT}>:-Werror>)
endfunction()

# The same for a library, which also sees the core's private headers.
function(divcurl_library target)
  add_library(${target} SHARED)
  divcurl_sources(${target})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/core
                             PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
endfunction()

# Looks for a target's Trilinos packages, and lists in `found` the variables that hold their paths.
# Debian's find_package(Trilinos) needs a dozen packages that are not used here.
function(divcurl_find_trilinos found target header)
  find_path(TRILINOS_INCLUDE_${target} ${header} HINTS ${TRILINOS_PREFIX}/include PATH_SUFFIXES trilinos)
  foreach(package ${ARGN})
    find_library(TRILINOS_${package} NAMES trilinos_${package} ${package}
                 HINTS ${TRILINOS_PREFIX}/lib ${TRILINOS_PREFIX}/lib64)
  endforeach()
  list(TRANSFORM ARGN PREPEND TRILINOS_ OUTPUT_VARIABLE libraries)
  set(${found} TRILINOS_INCLUDE_${target} ${libraries} PARENT_SCOPE)
endfunction()

# Links them, and stops if one is missing.
function(divcurl_link_trilinos target header)
  divcurl_find_trilinos(found ${target} ${header} ${ARGN})
  foreach(needed ${found})
    if(NOT ${needed})
      message(FATAL_ERROR "${target} needs ${needed}, which was not found; set TRILINOS_PREFIX")
    endif()
  endforeach()
  target_include_directories(${target} SYSTEM PRIVATE ${TRILINOS_INCLUDE_${target}})
  foreach(package ${ARGN})
    target_link_libraries(${target} PRIVATE ${TRILINOS_${package}})
  endforeach()
endfunction()
