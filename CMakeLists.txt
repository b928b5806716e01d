cmake_minimum_required(VERSION 3.20)

file(STRINGS core/doc.go version_line REGEX "^const Version")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(demshep VERSION ${version} LANGUAGES C)

include(GNUInstallDirs)
include(build/cmake/Go.cmake)

# The library needs no GDAL. The command and the driver do, and are built where its headers are found.
if(NOT CMAKE_CROSSCOMPILING AND NOT SKBUILD)
  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(SYSTEM_GDAL QUIET gdal)
  endif()
  if(NOT SYSTEM_GDAL_FOUND)
    message(NOTICE "pkg-config does not find GDAL, so only the library is built; install libgdal-dev for the command")
  endif()
endif()
option(DEMSHEP_BUILD_COMMAND "Build the demshep command, if GDAL's headers are found" ON)
option(DEMSHEP_BUILD_GDAL_PLUGIN "Build the GDAL driver, if GDAL's headers are found" ON)
option(DEMSHEP_BUILD_TESTS "Build the tests that ctest runs" ON)
if(DEMSHEP_BUILD_TESTS)
  enable_testing()
endif()

add_subdirectory(capi)

if(DEMSHEP_BUILD_COMMAND AND SYSTEM_GDAL_FOUND)
  set(command ${PROJECT_BINARY_DIR}/bin/demshep${CMAKE_EXECUTABLE_SUFFIX})
  add_go_target(command PACKAGE ./cmd/demshep OUTPUT ${command})
  install(PROGRAMS ${command} TYPE BIN)
endif()

if(DEMSHEP_BUILD_GDAL_PLUGIN AND SYSTEM_GDAL_FOUND AND EXISTS ${PROJECT_SOURCE_DIR}/gdal_plugin/CMakeLists.txt)
  add_subdirectory(gdal_plugin)
endif()
