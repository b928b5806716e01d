cmake_minimum_required(VERSION 3.20)

file(STRINGS core/doc.go version_line REGEX "^const Version")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(demshep VERSION ${version} LANGUAGES C)

include(GNUInstallDirs)
find_program(GO go REQUIRED)

# Go tracks its own dependencies, so the target always runs and is quick when nothing changed.
add_custom_target(command ALL
  COMMAND ${GO} build -trimpath -buildvcs=false -o ${PROJECT_BINARY_DIR}/bin/demshep ./cmd/demshep
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  BYPRODUCTS ${PROJECT_BINARY_DIR}/bin/demshep
  VERBATIM)
install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/demshep TYPE BIN)
