cmake_minimum_required(VERSION 3.18)

file(STRINGS bpstream.h version_line REGEX "define BPSTREAM_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(bpstream VERSION ${version} LANGUAGES C
        DESCRIPTION "Matchings in bipartite graphs larger than RAM")

option(BPSTREAM_TESTS "Build the tests, which need Criterion and SuiteSparse" OFF)
option(BPSTREAM_BENCH "Build the benchmark's peers" OFF)
option(BPSTREAM_FUZZ "Build the libFuzzer targets, which need clang" OFF)
option(BPSTREAM_MPI "Build bpstream-mpi, if MPI is found" ON)
option(BPSTREAM_WHEEL "Link the programs as a Python wheel needs them" OFF)
option(BPSTREAM_WERROR "Treat warnings as errors" OFF)
set(BPSTREAM_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Libraries.cmake)

file(GLOB command_sources CONFIGURE_DEPENDS tools/cli/*.c)
list(FILTER command_sources EXCLUDE REGEX "/main\\.c$")
add_library(bpstream_command_objects OBJECT ${command_sources})
target_link_libraries(bpstream_command_objects PRIVATE bpstream_options)

# Linked with the objects themselves, so that it runs from anywhere and starts sooner.
add_executable(bpstream_command tools/cli/main.c $<TARGET_OBJECTS:bpstream_objects>)
set(command_links ${bpstream_links})
if(BPSTREAM_WHEEL)
  include(cmake/Wheel.cmake)
endif()
target_link_libraries(bpstream_command PRIVATE bpstream_options bpstream_command_objects
                      ${command_links})
set_target_properties(bpstream_command PROPERTIES OUTPUT_NAME bpstream)

include(cmake/Mpi.cmake)
include(cmake/Options.cmake)
include(cmake/Install.cmake)

if(BPSTREAM_TESTS OR BPSTREAM_BENCH)
  include(cmake/Python.cmake)
endif()
if(BPSTREAM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(BPSTREAM_TESTS OR BPSTREAM_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(BPSTREAM_BENCH)
  add_subdirectory(bench)
endif()
