# The shared and the static library, which both show only the bpstream_ symbols.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS api/*.c base/*.c formats/*.c passes/*.c stream/*.c)
# Without errno and traps, loops with roots and comparisons can become vector code.
file(GLOB point_sources stream/points/*.c)
set_source_files_properties(${point_sources} PROPERTIES
  COMPILE_FLAGS "-fno-math-errno -fno-trapping-math")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(stream/simd/avx2.c PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(stream/simd/avx512.c PROPERTIES
    COMPILE_OPTIONS "-mavx512bw;-mavx512vbmi;-mbmi2")
  set_source_files_properties(stream/points/kernels_avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
else()
  list(FILTER library_sources EXCLUDE REGEX "[/_]avx[0-9]+\\.c$")
endif()

add_library(bpstream_objects OBJECT ${library_sources})
target_link_libraries(bpstream_objects PRIVATE bpstream_options PUBLIC ${bpstream_links})
set_target_properties(bpstream_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

add_library(bpstream SHARED $<TARGET_OBJECTS:bpstream_objects>)
set_target_properties(bpstream PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# Visibility means nothing to an archive, so join the objects and make the hidden symbols local.
add_custom_command(OUTPUT bpstream_whole.o
  COMMAND ${CMAKE_LINKER} -r -o bpstream_whole.o $<TARGET_OBJECTS:bpstream_objects>
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden bpstream_whole.o
  DEPENDS bpstream_objects $<TARGET_OBJECTS:bpstream_objects>
  COMMAND_EXPAND_LISTS VERBATIM)
add_library(bpstream_static STATIC ${PROJECT_BINARY_DIR}/bpstream_whole.o)
set_target_properties(bpstream_static PROPERTIES OUTPUT_NAME bpstream LINKER_LANGUAGE C)

foreach(library bpstream bpstream_static)
  add_library(bpstream::${library} ALIAS ${library})
  target_link_libraries(${library} PRIVATE ${bpstream_links})
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
