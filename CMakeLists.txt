cmake_minimum_required(VERSION 3.19...4.0)
project(ksa LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

option(KSA_TEST_PATHS "Also compile the paths that exist only for the tests")

if(DEFINED ENV{KSA_TARGET_PYTHON})
  include(scripts/wheels/target_python.cmake)
else()
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
endif()
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB bindings CONFIGURE_DEPENDS ksa/kernels/bindings/*.cpp)
nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS ${stable_abi}
  ${bindings} ksa/kernels/cpu/dispatch.cpp)
# Without fused multiplication, the simplex gives the same bits on every machine.
target_compile_options(_native PRIVATE -Wall -Wextra -Wno-psabi -ffp-contract=off)
target_link_libraries(_native PRIVATE Threads::Threads)

# Worth 10-20% in the move loops, where the compiler has them. The first avoids the slow jumps of
# Intel's Skylake family.
include(CheckCXXCompilerFlag)
set(tuning "")
foreach(flag -Wa,-mbranches-within-32B-boundaries -fschedule-insns -fsched-pressure -funroll-loops)
  string(MAKE_C_IDENTIFIER "HAS${flag}" supported)
  check_cxx_compiler_flag("-Werror ${flag}" ${supported})
  if(${supported})
    list(APPEND tuning ${flag})
  endif()
endforeach()

# The vector code is compiled once for each path and chosen at run time.
function(add_path name lanes)
  add_library(${name} OBJECT ksa/kernels/cpu/path.cpp ksa/kernels/cpu/tempering/path.cpp)
  target_compile_definitions(${name} PRIVATE
    KSA_PATH=k${name}Path KSA_TEMPERING=temper${name} KSA_LANES=${lanes})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wno-psabi ${ARGN})
  target_link_libraries(_native PRIVATE ${name})
endfunction()

# Tempering's loops are short, so unrolling only slows them.
set_source_files_properties(ksa/kernels/cpu/tempering/path.cpp PROPERTIES COMPILE_OPTIONS -fno-unroll-loops)
add_path(Scalar 1)
add_path(Portable 4)
set_source_files_properties(ksa/kernels/cpu/dispatch.cpp PROPERTIES
  COMPILE_DEFINITIONS $<$<BOOL:${KSA_TEST_PATHS}>:KSA_TEST_PATHS>)
if(KSA_TEST_PATHS)  # these need only be quick to compile
  add_path(Generic8 8 -Og)
  add_path(Generic16 16 -Og)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  add_path(Avx2 8 -mavx2 -mfma -mbmi -mbmi2 ${tuning})
  add_path(Avx512 16 -mavx512f -mavx512bw -mavx512dq -mavx512vl -mbmi -mbmi2 ${tuning})
  target_compile_definitions(_native PRIVATE KSA_X86_PATHS)
endif()

install(TARGETS _native LIBRARY DESTINATION ksa/kernels)
install(DIRECTORY instances docs/examples DESTINATION ksa)
