find_package(Threads REQUIRED)

foreach(name IN ITEMS reference surface plan scattered host misuse)
  add_executable(capi_${name} ${name}.c)
  set_target_properties(capi_${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  target_compile_definitions(capi_${name} PRIVATE _XOPEN_SOURCE=700)
  target_compile_options(capi_${name} PRIVATE -Wall -Wextra -Werror -pedantic)
  target_link_libraries(capi_${name} PRIVATE demshep::demshep Threads::Threads m)
  add_test(NAME capi_${name} COMMAND capi_${name})
  set_tests_properties(capi_${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 120)
endforeach()

add_test(NAME capi_installed COMMAND ${CMAKE_COMMAND}
  -DBUILD=${PROJECT_BINARY_DIR} -DEXAMPLES=${PROJECT_SOURCE_DIR}/capi/examples -DLIBDIR=${CMAKE_INSTALL_LIBDIR}
  -DCC=${CMAKE_C_COMPILER} -DOBJDUMP=${CMAKE_OBJDUMP} -P ${CMAKE_CURRENT_SOURCE_DIR}/installed.cmake)
