# Installation to any prefix, and the packages. Nothing installed holds the prefix itself.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bpstream)

install(TARGETS bpstream_command)
install(TARGETS bpstream bpstream_static EXPORT bpstream-targets)
install(FILES bpstream.h TYPE INCLUDE)
install(FILES tools/completion.bash RENAME bpstream
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

install(EXPORT bpstream-targets NAMESPACE bpstream:: DESTINATION ${package_folder})
write_basic_package_version_file(bpstream-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/bpstream-config.cmake ${PROJECT_BINARY_DIR}/bpstream-config-version.cmake
        DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/bpstream.pc.in bpstream.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/bpstream.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR TGZ DEB)
set(CPACK_PACKAGE_CONTACT "The bpstream developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libc6, libzstd1, zlib1g, libbz2-1.0, liblzma5, libjansson4, libarchive13 | libarchive13t64")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "mpi-default-bin, libzstd-dev, zlib1g-dev, libbz2-dev, liblzma-dev, libjansson-dev")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A command and a C library for streaming, online and exact bipartite matching.")
file(WRITE ${PROJECT_BINARY_DIR}/triggers "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/triggers)
include(CPack)
