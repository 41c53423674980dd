# The installed tree and the Debian package. Everything in them finds the rest by relative paths.
include(CMakePackageConfigHelpers)

set(libraries divcurl ${bridges} divcurl_pamgen)
set_target_properties(${libraries} PROPERTIES INSTALL_RPATH "$ORIGIN" VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(divcurl_command PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
if(TRILINOS_PREFIX OR HYPRE_PREFIX)
  set_target_properties(${libraries} divcurl_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()

# Users link divcurl::divcurl, or those of divcurl::core, ::ml, ::hypre and ::pamgen that they need.
add_library(divcurl_all INTERFACE)
target_link_libraries(divcurl_all INTERFACE ${libraries})
set_target_properties(divcurl_all PROPERTIES EXPORT_NAME divcurl)
set_target_properties(divcurl PROPERTIES EXPORT_NAME core)
set_target_properties(divcurl_pamgen PROPERTIES EXPORT_NAME pamgen)

foreach(backend ${backends})
  set_target_properties(divcurl_${backend} PROPERTIES EXPORT_NAME ${backend})
  install(DIRECTORY ${backend}_bridge/include/ TYPE INCLUDE)
endforeach()

install(TARGETS divcurl_command)
install(TARGETS ${libraries} divcurl_all EXPORT divcurl-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY core/include/ ${PROJECT_BINARY_DIR}/include/ pamgen_meshes/include/ TYPE INCLUDE)
set(data ${CMAKE_INSTALL_DATADIR}/divcurl)
install(DIRECTORY scripts/lua experiments results DESTINATION ${data})
install(DIRECTORY pamgen_meshes/decks DESTINATION ${data}/pamgen_meshes)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/divcurl)
install(EXPORT divcurl-targets NAMESPACE divcurl:: DESTINATION ${package_folder})
write_basic_package_version_file(divcurl-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/divcurl-config.cmake ${PROJECT_BINARY_DIR}/divcurl-config-version.cmake
        DESTINATION ${package_folder})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_flags)
list(JOIN mpi_flags " " mpi_flags)
list(TRANSFORM MPI_C_LIBRARIES REPLACE "^(.*)/lib([^/]*)\\.(so|a)$" "-L\\1 -l\\2"
     OUTPUT_VARIABLE mpi_libraries)
list(JOIN mpi_libraries " " mpi_libraries)
list(JOIN bridges " -l" bridge_flags)
configure_file(cmake/divcurl.pc.in divcurl.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/divcurl.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# dpkg-shlibdeps finds the libraries. Named here are the Lua modules, mpirun, and the mpi.h that the
# headers include.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The divcurl developers")
set(CPACK_PACKAGE_DESCRIPTION "The divcurl command, its C libraries and headers, and the experiments that
regenerate the tables of the papers that it reproduces.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "lua-argparse, lua-dkjson, lua-filesystem, openmpi-bin, libopenmpi-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, gcc, pkg-config")
include(CPack)
