divcurl_library(divcurl_ml)
target_compile_definitions(divcurl_ml PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(divcurl_ml PUBLIC divcurl PRIVATE ${CMAKE_DL_LIBS})
divcurl_link_trilinos(divcurl_ml ml_include.h ${ml_packages})
