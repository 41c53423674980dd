find_package(Lua 5.4 EXACT REQUIRED)

add_executable(divcurl_command)
divcurl_sources(divcurl_command)
set_target_properties(divcurl_command PROPERTIES OUTPUT_NAME divcurl)
# The library's private headers are out of its reach.
target_include_directories(divcurl_command PRIVATE . ../traffic)
add_dependencies(divcurl_command divcurl_traffic)
target_include_directories(divcurl_command SYSTEM PRIVATE ${LUA_INCLUDE_DIR})
target_link_libraries(divcurl_command PRIVATE divcurl divcurl_backends divcurl_pamgen ${LUA_LIBRARIES})
if(DIVCURL_SANITIZE)
  target_sources(divcurl_command PRIVATE ${PROJECT_SOURCE_DIR}/tests/support/leaks.c)
endif()

# The command looks for its data in share/divcurl beside itself, as in a build tree, and then where
# an installation has it.
file(RELATIVE_PATH installed_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/divcurl)
target_compile_definitions(divcurl_command PRIVATE INSTALLED_DATA="${installed_data}")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/divcurl)
foreach(folder scripts/lua experiments results pamgen_meshes)
  get_filename_component(name ${folder} NAME)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/divcurl/${name} SYMBOLIC)
endforeach()
