# Zig's linker refuses many of the flags that CMake and nanobind would give it.
set(CMAKE_CXX_CREATE_STATIC_LIBRARY "<CMAKE_AR> ar rcs <TARGET> <OBJECTS>")
set(CMAKE_CXX_CREATE_SHARED_MODULE
  "<CMAKE_CXX_COMPILER> -shared -O2 -s -o <TARGET> <OBJECTS> <LINK_LIBRARIES>")
if(APPLE)
  string(APPEND CMAKE_CXX_CREATE_SHARED_MODULE " -undefined dynamic_lookup")
endif()
set(CMAKE_CXX_STANDARD_LIBRARIES_INIT "")
string(REPLACE " -c" "" CMAKE_CXX_FLAGS_INIT "${CMAKE_CXX_FLAGS_INIT}")
