add_library(divcurl_traffic MODULE)
divcurl_sources(divcurl_traffic)
target_link_libraries(divcurl_traffic PRIVATE MPI::MPI_C)
install(TARGETS divcurl_traffic LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
