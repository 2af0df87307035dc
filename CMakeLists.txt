cmake_minimum_required(VERSION 3.22)
project(kluft VERSION 0.2.0 DESCRIPTION "Ensemble simulator for flow and transport in fractured rock" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# Most of a compiler's time goes into the same headers and templates, so a module's files are compiled in batches.
option(CMAKE_UNITY_BUILD "Compile several files at once" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 32)

option(KLUFT_TESTS "Build the tests and benchmarks (needs GoogleTest)" OFF)
option(KLUFT_BINDINGS "Build the compiled part of the Python package, if pybind11 and Python's headers are found" ON)
option(KLUFT_WERROR "Treat compiler warnings as errors" OFF)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(GNUInstallDirs)
include(Dependencies)
include(Modules)

set(kluft_modules core statistics network analysis anneal mesh linalg flow transport volume model simulation ensemble
                  formats case store exports study cli)
foreach(module ${kluft_modules} gdal api)
  add_subdirectory(src/${module})
endforeach()

if(kluft_has_python)
  add_subdirectory(src/python)
endif()

include(Install)

if(KLUFT_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(tools/benchmarks)
endif()
