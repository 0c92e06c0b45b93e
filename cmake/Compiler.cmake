# How all of the project's own code is compiled.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_library(bpstream_options INTERFACE)
target_include_directories(bpstream_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(bpstream_options INTERFACE _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_compile_options(bpstream_options INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
  -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wcast-qual
  -ffp-contract=off # so that weights round alike on every machine
  $<$<BOOL:${BPSTREAM_WERROR}>:-Werror>)

if(BPSTREAM_SANITIZE)
  add_compile_options(-fsanitize=${BPSTREAM_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${BPSTREAM_SANITIZE})
  # DuckDB throws, and the sanitizers look for the C++ runtime only at the start.
  add_link_options(LINKER:--push-state,--no-as-needed,-l:libstdc++.so.6,--pop-state)
  add_compile_definitions(BPS_HEAP_ONLY)
endif()
if(BPSTREAM_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
