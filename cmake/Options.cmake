# The man page and Python's keywords, from the table in base/options.c.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(STATUS "The man page is left out; writing it needs CMAKE_CROSSCOMPILING_EMULATOR")
  return()
endif()

add_executable(write_options tools/write_options.c)
target_link_libraries(write_options PRIVATE bpstream_options bpstream_command_objects
                      bpstream_objects)
add_custom_command(OUTPUT bpstream.1 keywords.tsv
  COMMAND write_options man < ${PROJECT_SOURCE_DIR}/tools/bpstream.1.in > bpstream.1
  COMMAND write_options keywords > keywords.tsv
  DEPENDS write_options tools/bpstream.1.in VERBATIM)
add_custom_target(option_lists ALL DEPENDS bpstream.1 keywords.tsv)
install(FILES ${PROJECT_BINARY_DIR}/bpstream.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
