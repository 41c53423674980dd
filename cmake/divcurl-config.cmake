# find_package(divcurl) gives the target divcurl::divcurl, and its parts ::core and ::pamgen, with
# ::ml and ::hypre if they were built.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS C)
include(${CMAKE_CURRENT_LIST_DIR}/divcurl-targets.cmake)
