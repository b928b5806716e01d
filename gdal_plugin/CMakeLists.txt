if(WIN32)
  message(NOTICE "The GDAL driver is not built on Windows")
  return()
endif()

enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
add_compile_options(-Wall -Wextra -Werror $<$<CONFIG:>:-O2>)
pkg_check_modules(PLUGIN_GDAL REQUIRED IMPORTED_TARGET gdal proj)

# GDAL wants the open options when the driver registers, long before the library may be loaded.
# So the library lists them now.
add_executable(write_open_options write_open_options.cpp options.cpp)
target_link_libraries(write_open_options PRIVATE demshep::demshep PkgConfig::PLUGIN_GDAL)
add_custom_command(OUTPUT open_options.inc
  COMMAND write_open_options open_options.inc
  DEPENDS write_open_options $<TARGET_FILE:demshep::demshep>
  VERBATIM)

add_library(gdal_DEMSHEP MODULE
  dataset.cpp driver.cpp host.cpp library.cpp name.cpp options.cpp plan.cpp projector.cpp vectors.cpp
  ${PROJECT_SOURCE_DIR}/core/gdalio/operations.c
  ${CMAKE_CURRENT_BINARY_DIR}/open_options.inc)
target_include_directories(gdal_DEMSHEP PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/core/gdalio)
target_link_libraries(gdal_DEMSHEP PRIVATE demshep::headers PkgConfig::PLUGIN_GDAL ${CMAKE_DL_LIBS})
set_target_properties(gdal_DEMSHEP PROPERTIES
  PREFIX ""
  SUFFIX ${CMAKE_SHARED_LIBRARY_SUFFIX}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/gdalplugins)
install(TARGETS gdal_DEMSHEP LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/gdalplugins)
