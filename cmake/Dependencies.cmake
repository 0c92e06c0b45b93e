# System libraries only. xxHash is compiled in from its header, and libarchive is loaded at run
# time, so both need just their headers here.
find_package(Threads REQUIRED)

function(bpstream_require header library package)
  string(MAKE_C_IDENTIFIER ${header} name)
  find_path(${name}_FOLDER ${header} PATH_SUFFIXES suitesparse)
  if(library)
    find_library(${name}_LIBRARY ${library})
  endif()
  if(NOT ${name}_FOLDER OR (library AND NOT ${name}_LIBRARY))
    message(FATAL_ERROR "${header} or its library is missing; on Debian, install ${package}")
  endif()
  target_include_directories(bpstream_options SYSTEM INTERFACE ${${name}_FOLDER})
endfunction()

bpstream_require(zstd.h zstd libzstd-dev)
bpstream_require(zlib.h z zlib1g-dev)
bpstream_require(bzlib.h bz2 libbz2-dev)
bpstream_require(lzma.h lzma liblzma-dev)
bpstream_require(jansson.h jansson libjansson-dev)
bpstream_require(xxhash.h "" libxxhash-dev)
# Packed files hold XXH3 checksums, which changed from release to release until 0.8.0.
file(STRINGS ${xxhash_h_FOLDER}/xxhash.h xxhash_lines REGEX "define XXH_VERSION_(MAJOR|MINOR) ")
string(REGEX MATCHALL "[0-9]+" xxhash_version "${xxhash_lines}")
list(JOIN xxhash_version "." xxhash_version)
if(xxhash_version VERSION_LESS 0.8)
  message(FATAL_ERROR "xxHash ${xxhash_version} is too old; install 0.8.0 or later")
endif()
bpstream_require(archive.h "" libarchive-dev)

set(bpstream_links ${zstd_h_LIBRARY} ${zlib_h_LIBRARY} ${bzlib_h_LIBRARY} ${lzma_h_LIBRARY}
    ${jansson_h_LIBRARY} Threads::Threads m ${CMAKE_DL_LIBS})
