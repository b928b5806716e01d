# Runs Go for the platform that CMake builds for. A toolchain file needs only CMAKE_SYSTEM_NAME,
# CMAKE_SYSTEM_PROCESSOR and CMAKE_C_COMPILER; it may also set GOOS, GOARCH and GO_CC itself.
find_program(GO go REQUIRED)

if(NOT GOOS)
  string(TOLOWER "${CMAKE_SYSTEM_NAME}" GOOS)
endif()

if(NOT GOARCH)
  set(processor "${CMAKE_SYSTEM_PROCESSOR}")
  if(APPLE AND CMAKE_OSX_ARCHITECTURES)
    set(processor "${CMAKE_OSX_ARCHITECTURES}")
  endif()
  string(TOLOWER "${processor}" processor)
  if(processor MATCHES "^(x86_64|amd64|x64)$")
    set(GOARCH amd64)
  elseif(processor MATCHES "^(aarch64|arm64)$")
    set(GOARCH arm64)
  else()
    message(FATAL_ERROR "demshep is built for one of x86-64 and arm64, not '${processor}'; "
                        "to try another 64-bit processor, give its Go name with -DGOARCH=")
  endif()
endif()

if(NOT GO_CC)
  if(MSVC)
    # cgo cannot drive Microsoft's compiler, though programs built with that can use the library.
    find_program(GO_CC gcc REQUIRED)
  else()
    set(GO_CC "${CMAKE_C_COMPILER}")
  endif()
endif()

set(compiler "\"${GO_CC}\" ${CMAKE_C_COMPILER_ARG1}")
if(CMAKE_C_COMPILER_TARGET)
  string(APPEND compiler " --target=${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_SYSROOT)
  string(APPEND compiler " \"--sysroot=${CMAKE_SYSROOT}\"")
elseif(APPLE AND CMAKE_OSX_SYSROOT)
  string(APPEND compiler " -isysroot \"${CMAKE_OSX_SYSROOT}\"")
endif()
# Spelt as plainly as it can be, the compiler shares Go's build cache with `go test`.
get_filename_component(compiler_file "${GO_CC}" REALPATH)
find_program(default_compiler gcc)
get_filename_component(default_compiler_file "${default_compiler}" REALPATH)
if(compiler STREQUAL "\"${GO_CC}\" " AND compiler_file STREQUAL default_compiler_file)
  set(compiler gcc)
endif()

set(GO_ENVIRONMENT CGO_ENABLED=1 GOOS=${GOOS} GOARCH=${GOARCH} "CC=${compiler}")
if(APPLE AND CMAKE_OSX_DEPLOYMENT_TARGET)
  list(APPEND GO_ENVIRONMENT MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET})
endif()

# add_go_target(NAME PACKAGE ./path OUTPUT file [FLAGS ...] [BYPRODUCTS ...])
# Go tracks its own dependencies, so the target always runs and is quick when nothing changed.
function(add_go_target name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "PACKAGE;OUTPUT" "FLAGS;BYPRODUCTS")
  add_custom_target(${name} ALL
    COMMAND ${CMAKE_COMMAND} -E env ${GO_ENVIRONMENT}
            ${GO} build -trimpath -buildvcs=false ${arg_FLAGS} -o ${arg_OUTPUT} ${arg_PACKAGE}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    BYPRODUCTS ${arg_OUTPUT} ${arg_BYPRODUCTS}
    VERBATIM)
endfunction()
