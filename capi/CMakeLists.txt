include(CMakePackageConfigHelpers)

file(STRINGS demshep.h abi_line REGEX "^#define DEMSHEP_ABI_VERSION")
string(REGEX MATCH "[0-9]+" abi "${abi_line}")

# `library` is the file that programs load, and `link_name` the one that linkers look for.
set(built ${CMAKE_CURRENT_BINARY_DIR})
if(WIN32)
  set(library demshep.dll)
  set(link_name demshep.lib)
  set(library_folder ${CMAKE_INSTALL_BINDIR})
  set(link_flags "'-Wl,--out-implib,${built}/${link_name}' -static-libgcc")
elseif(APPLE)
  set(library libdemshep.${abi}.dylib)
  set(link_name libdemshep.dylib)
  set(library_folder ${CMAKE_INSTALL_LIBDIR})
  set(link_flags "-Wl,-install_name,@rpath/${library}")
else()
  set(library libdemshep.so.${abi})
  set(link_name libdemshep.so)
  set(library_folder ${CMAKE_INSTALL_LIBDIR})
  set(link_flags "-Wl,-soname,${library} '-Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map'")
endif()

# Go writes a header of its own beside the library, so it builds here and the library alone is copied to lib/.
set(lib ${PROJECT_BINARY_DIR}/lib)
file(MAKE_DIRECTORY ${lib})
add_go_target(library PACKAGE ./capi OUTPUT ${built}/${library}
  FLAGS -buildmode=c-shared "-ldflags=-s -w -extldflags \"${link_flags}\""
  BYPRODUCTS ${lib}/${library} ${lib}/${link_name})
if(WIN32)
  set(place_link_name copy_if_different ${built}/${link_name})
else()
  set(place_link_name create_symlink ${library})
endif()
add_custom_command(TARGET library POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${built}/${library} ${lib}/${library}
  COMMAND ${CMAKE_COMMAND} -E ${place_link_name} ${lib}/${link_name}
  VERBATIM)
configure_file(demshep.h ${PROJECT_BINARY_DIR}/include/demshep.h COPYONLY)

add_library(demshep_headers INTERFACE)
add_library(demshep::headers ALIAS demshep_headers)
target_include_directories(demshep_headers INTERFACE ${PROJECT_BINARY_DIR}/include)

add_library(demshep::demshep SHARED IMPORTED GLOBAL)
add_dependencies(demshep::demshep library)
set_target_properties(demshep::demshep PROPERTIES
  IMPORTED_LOCATION ${lib}/${library}
  IMPORTED_IMPLIB ${lib}/${link_name}
  INTERFACE_INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/include)

if(SKBUILD)
  install(PROGRAMS ${lib}/${library} DESTINATION demshep/lib)
  return()
endif()

install(PROGRAMS ${lib}/${library} DESTINATION ${library_folder} COMPONENT library)
install(FILES ${lib}/${link_name} TYPE LIB COMPONENT library)
install(FILES demshep.h TYPE INCLUDE COMPONENT library)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/demshep)
configure_package_config_file(${PROJECT_SOURCE_DIR}/build/cmake/demshepConfig.cmake.in demshepConfig.cmake
  INSTALL_DESTINATION ${package_folder}
  PATH_VARS library_folder CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(demshepConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${built}/demshepConfig.cmake ${built}/demshepConfigVersion.cmake DESTINATION ${package_folder} COMPONENT library)

# Paths relative to the .pc file let the installed tree be moved.
file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${PROJECT_SOURCE_DIR}/build/cmake/demshep.pc.in demshep.pc @ONLY)
install(FILES ${built}/demshep.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT library)

if(DEMSHEP_BUILD_TESTS AND UNIX AND NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(tests)
endif()
