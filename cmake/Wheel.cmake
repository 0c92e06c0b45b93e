# The command lands far from the package, so it takes in the other libraries' archives. Those do not
# suit a shared library, which finds copies beside itself instead; setup.py puts them there.
set(command_links)
foreach(library ${bpstream_links})
  string(REGEX REPLACE "\\.so$" ".a" archive ${library})
  if(IS_ABSOLUTE ${archive} AND EXISTS ${archive})
    set(library ${archive})
  endif()
  list(APPEND command_links ${library})
endforeach()
set_target_properties(bpstream PROPERTIES
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN/carried")
