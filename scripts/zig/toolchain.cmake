# Zig as the compiler. scripts/backend.py names the program and the target.
set(CMAKE_CXX_COMPILER "$ENV{KSA_ZIG}" c++ -target "$ENV{KSA_ZIG_TARGET}")
# With the sanitizer, which Zig adds below -O2, the module would lack symbols on import.
set(CMAKE_CXX_FLAGS_INIT "-g0 -fno-sanitize=undefined -include stdio.h")
set(CMAKE_USER_MAKE_RULES_OVERRIDE "${CMAKE_CURRENT_LIST_DIR}/rules.cmake")
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# A trial that links would make Zig build its C++ library once more. rules.cmake takes -c back.
string(APPEND CMAKE_CXX_FLAGS_INIT " -c")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
# CMake insists on these, though only the first is called.
foreach(tool AR RC_COMPILER INSTALL_NAME_TOOL)
  set(CMAKE_${tool} "$ENV{KSA_ZIG}" CACHE FILEPATH "")
endforeach()

if(DEFINED ENV{KSA_TARGET_PYTHON})
  string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR "$ENV{KSA_ZIG_TARGET}")
  if("$ENV{KSA_ZIG_TARGET}" MATCHES windows)
    set(CMAKE_SYSTEM_NAME Windows)
  elseif("$ENV{KSA_ZIG_TARGET}" MATCHES macos)
    set(CMAKE_SYSTEM_NAME Darwin)
  else()
    set(CMAKE_SYSTEM_NAME Linux)
  endif()
endif()
