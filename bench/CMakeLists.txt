add_executable(peer peer.c plain_auction.c pothen_fan.c textbook.c)
target_link_libraries(peer PRIVATE bpstream_options bpstream_objects)
set_source_files_properties(plain_auction.c pothen_fan.c textbook.c PROPERTIES
  COMPILE_OPTIONS "-O3;-march=native")

add_executable(round_trip round_trip.c)
target_link_libraries(round_trip PRIVATE bpstream_options)

enable_language(CXX)
add_executable(lemon_peer lemon_peer.cc)
target_compile_options(lemon_peer PRIVATE -O3 -march=native)
target_link_libraries(lemon_peer PRIVATE lemon)
