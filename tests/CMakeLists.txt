bpstream_require(criterion/criterion.h criterion libcriterion-dev)
bpstream_require(btf.h btf libsuitesparse-dev)
bpstream_require(cs.h cxsparse libsuitesparse-dev)
find_package(Python3 3.9 REQUIRED)

file(GLOB suites CONFIGURE_DEPENDS api/*.c base/*.c passes/*.c stream/*.c support/*.c)
add_executable(suites ${suites})
target_link_libraries(suites PRIVATE bpstream_options bpstream_objects
                      ${criterion_criterion_h_LIBRARY} ${btf_h_LIBRARY} ${cs_h_LIBRARY})
# support/faults.c stands between the library and these.
foreach(call calloc free mmap64 mremap munmap pthread_create read pread64 write close fdatasync
        fsync linkat open64 rename ZSTD_createDCtx ZSTD_createCCtx)
  target_link_options(suites PRIVATE -Wl,--wrap=${call})
endforeach()
add_test(NAME suites COMMAND suites --verbose --timeout 600)

# Apart from Criterion, which does not run under the thread sanitizer.
add_executable(threads threads.c)
target_link_libraries(threads PRIVATE bpstream_options bpstream_objects)
add_test(NAME threads COMMAND threads)

foreach(example batch online)
  add_executable(example_${example} ../examples/${example}.c)
  target_link_libraries(example_${example} PRIVATE bpstream_options bpstream)
endforeach()

function(python_tests name)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest discover -v
           -s ${CMAKE_CURRENT_SOURCE_DIR}/${name} -t ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "BPSTREAM_BUILD=${PROJECT_BINARY_DIR};BPSTREAM_SANITIZE=${BPSTREAM_SANITIZE};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endfunction()

python_tests(command)
if(NOT BPSTREAM_SANITIZE)
  python_tests(package)
  python_tests(product)
  if(TARGET bpstream_mpi)
    python_tests(mpi)
  endif()
endif()
