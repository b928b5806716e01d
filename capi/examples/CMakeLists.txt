# A project of its own, to copy: cmake -S . -B build -DCMAKE_PREFIX_PATH=/where/demshep/is/installed
cmake_minimum_required(VERSION 3.20)
project(demshep_examples LANGUAGES C CXX)

find_package(demshep 0.1 REQUIRED)

add_executable(resample resample.c)
target_link_libraries(resample PRIVATE demshep::demshep)

add_executable(stream stream.cpp)
target_compile_features(stream PRIVATE cxx_std_11)
target_link_libraries(stream PRIVATE demshep::demshep)
