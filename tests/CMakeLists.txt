# unit/NAME.c is a cmocka program. One whose name ends in _mpi also runs on three ranks.
find_library(CMOCKA_LIBRARY cmocka REQUIRED)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/core)
target_compile_options(test_support PUBLIC -Wall -Wextra)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC divcurl divcurl_backends divcurl_pamgen ${CMOCKA_LIBRARY} ${EXODUS_LIBRARY})

# The examples are built against an installed tree by scripts/test-install; here they meet the linter.
file(GLOB_RECURSE examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/experiments/*.c)
add_library(examples OBJECT ${examples})
target_link_libraries(examples PRIVATE divcurl_backends divcurl_pamgen)

# lua/c_examples.lua runs these.
foreach(name poisson system layers)
  add_executable(example_${name} ${PROJECT_SOURCE_DIR}/experiments/examples/${name}.c)
  target_compile_options(example_${name} PRIVATE -Wall -Wextra)
  target_link_libraries(example_${name} PRIVATE divcurl divcurl_backends divcurl_pamgen m)
  set_target_properties(example_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()

# lua/release.lua runs the program and loads the plug-ins of release 1.0.0.
set(release support/release-1.0.0)
if(DC_HAS_ML)
  add_executable(release_solve ${release}/examples/solve.c)
  target_link_libraries(release_solve PRIVATE divcurl divcurl_ml divcurl_pamgen)
  set_target_properties(release_solve PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()
foreach(name jacobi largest)
  add_library(release_${name} MODULE ${release}/smoothers/${name}.c)
  target_link_libraries(release_${name} PRIVATE divcurl)
  set_target_properties(release_${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()

set(environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader
    OMPI_MCA_pml=ob1 OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_odls_base_sigkill_timeout=0)

file(GLOB units CONFIGURE_DEPENDS unit/*.c)
foreach(source ${units})
  get_filename_component(name ${source} NAME_WE)
  add_executable(test_${name} ${source})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(test_${name} PRIVATE test_support)
  add_test(NAME unit.${name} COMMAND test_${name})
  set_tests_properties(unit.${name} PROPERTIES TIMEOUT 300
                       ENVIRONMENT "${environment};OMPI_MCA_ess_singleton_isolated=1")
  if(name MATCHES "_mpi$")
    add_test(NAME unit.${name}.3 COMMAND ${MPIEXEC_EXECUTABLE} -np 3 $<TARGET_FILE:test_${name}>)
    set_tests_properties(unit.${name}.3 PROPERTIES TIMEOUT 300 PROCESSORS 3 ENVIRONMENT "${environment}")
  endif()
endforeach()

# lua/NAME.lua uses support/harness.lua. One whose name ends in _mpi also runs on three ranks.
list(APPEND environment "LUA_PATH=${CMAKE_CURRENT_SOURCE_DIR}/support/?.lua\\;\\;"
     MPIEXEC=${MPIEXEC_EXECUTABLE} DIVCURL_SANITIZED=${DIVCURL_SANITIZE})
file(GLOB scripts CONFIGURE_DEPENDS lua/*.lua)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  set(tests lua.${name})
  add_test(NAME lua.${name} COMMAND divcurl_command run ${script})
  if(name MATCHES "_mpi$")
    list(APPEND tests lua.${name}.3)
    add_test(NAME lua.${name}.3
             COMMAND ${MPIEXEC_EXECUTABLE} -np 3 $<TARGET_FILE:divcurl_command> run ${script})
    set_tests_properties(lua.${name}.3 PROPERTIES PROCESSORS 3)
  endif()
  set_tests_properties(${tests} PROPERTIES TIMEOUT 300 ENVIRONMENT "${environment}")
endforeach()

# These start up to eight ranks, which wait for each other whenever they must share a core.
set_tests_properties(lua.ranks lua.method_ranks PROPERTIES RUN_SERIAL ON)
