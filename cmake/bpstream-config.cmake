# Defines bpstream::bpstream (shared) and bpstream::bpstream_static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/bpstream-targets.cmake)
