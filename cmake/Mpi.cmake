# bpstream-mpi, where MPI is found. Nothing else links with that.
if(BPSTREAM_MPI AND NOT BPSTREAM_WHEEL)
  find_package(MPI 3.0 QUIET COMPONENTS C)
endif()
if(BPSTREAM_MPI AND MPI_C_FOUND AND NOT BPSTREAM_WHEEL)
  file(GLOB mpi_sources CONFIGURE_DEPENDS tools/mpi/*.c)
  add_executable(bpstream_mpi ${mpi_sources} $<TARGET_OBJECTS:bpstream_objects>)
  target_link_libraries(bpstream_mpi PRIVATE bpstream_options bpstream_command_objects
                        ${bpstream_links} MPI::MPI_C)
  set_target_properties(bpstream_mpi PROPERTIES
    OUTPUT_NAME bpstream-mpi INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS bpstream_mpi)
else()
  message(STATUS "bpstream-mpi is left out; it needs Open MPI or MPICH")
endif()
