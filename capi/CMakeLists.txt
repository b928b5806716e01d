add_library(demshep_headers INTERFACE)
add_library(demshep::headers ALIAS demshep_headers)
target_include_directories(demshep_headers INTERFACE ${PROJECT_BINARY_DIR}/include)
configure_file(demshep.h ${PROJECT_BINARY_DIR}/include/demshep.h COPYONLY)
