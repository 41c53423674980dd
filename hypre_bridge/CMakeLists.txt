divcurl_library(divcurl_hypre)
target_include_directories(divcurl_hypre SYSTEM PRIVATE ${HYPRE_INCLUDE})
target_link_libraries(divcurl_hypre PUBLIC divcurl PRIVATE ${HYPRE_LIBRARY})
