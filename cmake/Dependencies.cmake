# Finds every outside library and names all that are missing in one message.
# On a cluster, loaded modules are found through CMAKE_PREFIX_PATH, PKG_CONFIG_PATH, PETSC_DIR and GMSH_ROOT.

set(kluft_missing "")
macro(kluft_require found what debian)
  if(NOT ${found})
    string(APPEND kluft_missing "\n  ${what} (Debian: ${debian})")
  endif()
endmacro()

# For libraries that do not ship a CMake package everywhere. Defines deps::NAME.
macro(kluft_find_plain name header library what debian)
  string(TOUPPER ${name} upper)
  set(hints ${${upper}_ROOT} $ENV{${upper}_ROOT} $ENV{${upper}_DIR})
  find_path(${upper}_INCLUDE_DIR ${header} HINTS ${hints} PATH_SUFFIXES include)
  kluft_require(${upper}_INCLUDE_DIR "${what}: ${header}; set ${upper}_ROOT" ${debian})
  add_library(deps::${name} INTERFACE IMPORTED)
  target_include_directories(deps::${name} INTERFACE "${${upper}_INCLUDE_DIR}")
  if(NOT "${library}" STREQUAL "")
    find_library(${upper}_LIBRARY ${library} HINTS ${hints} PATH_SUFFIXES lib lib64)
    kluft_require(${upper}_LIBRARY "${what}: lib${library}; set ${upper}_ROOT" ${debian})
    target_link_libraries(deps::${name} INTERFACE "${${upper}_LIBRARY}")
  endif()
endmacro()

find_package(Threads REQUIRED)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS C CXX)
kluft_require(MPI_CXX_FOUND "MPI; put mpicxx on the PATH" libopenmpi-dev)

find_package(PkgConfig QUIET)
kluft_require(PKG_CONFIG_FOUND "pkg-config" pkg-config)
if(PKG_CONFIG_FOUND)
  if(DEFINED ENV{PETSC_DIR})
    set(ENV{PKG_CONFIG_PATH}
        "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
  endif()
  pkg_search_module(PETSC QUIET IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
  pkg_search_module(GDAL QUIET IMPORTED_TARGET gdal>=3.6)
endif()
kluft_require(PETSC_FOUND "PETSc 3.18 or later with real scalars; set PETSC_DIR" libpetsc-real-dev)
kluft_require(GDAL_FOUND "GDAL 3.6 or later; add it to PKG_CONFIG_PATH" libgdal-dev)

# PETSc usually links the parallel HDF5; one process should load one copy.
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 QUIET COMPONENTS C HL)
kluft_require(HDF5_FOUND "HDF5 with its high-level library; set HDF5_ROOT" libhdf5-openmpi-dev)

# Eigen 5 refuses a request for 3.3, and 3.4.0 one for a range that reaches 5.
find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.3)
  set(Eigen3_FOUND FALSE)
endif()
kluft_require(Eigen3_FOUND "Eigen 3.3 or later" libeigen3-dev)
find_package(fmt QUIET)
kluft_require(fmt_FOUND "fmt" libfmt-dev)
find_package(tomlplusplus QUIET)
kluft_require(tomlplusplus_FOUND "toml++" libtomlplusplus-dev)
find_package(nlohmann_json 3.9 QUIET)
kluft_require(nlohmann_json_FOUND "nlohmann-json" nlohmann-json3-dev)
find_package(SQLite3 QUIET)
kluft_require(SQLite3_FOUND "SQLite 3" libsqlite3-dev)
find_package(EXPAT QUIET)
kluft_require(EXPAT_FOUND "Expat" libexpat1-dev)
find_package(ZLIB QUIET)
kluft_require(ZLIB_FOUND "zlib" zlib1g-dev)
find_package(OpenSSL QUIET COMPONENTS Crypto)
kluft_require(OpenSSL_FOUND "OpenSSL's libcrypto" libssl-dev)

kluft_find_plain(gmsh gmsh.h gmsh "the Gmsh SDK" libgmsh-dev)
kluft_find_plain(boost boost/math/special_functions/gamma.hpp "" "Boost.Math" libboost-dev)
kluft_find_plain(cgal CGAL/version.h "" "CGAL 5.1 or later" libcgal-dev)
kluft_find_plain(cli11 CLI/CLI.hpp "" "CLI11" libcli11-dev)
kluft_find_plain(random123 Random123/philox.h "" "Random123" librandom123-dev)
kluft_find_plain(highway hwy/highway.h hwy "Highway" libhwy-dev)
kluft_find_plain(qhull libqhull_r/qhull_ra.h qhull_r "Qhull, reentrant" libqhull-dev)

# The system's own Python comes first, since it is the one that a package is for.
find_program(KLUFT_PYTHON python3 HINTS /usr/bin DOC "The Python that the bindings are built for, and that runs the tests")
if(KLUFT_BINDINGS)
  set(Python3_EXECUTABLE "${KLUFT_PYTHON}")
  find_package(Python3 3.9 QUIET COMPONENTS Interpreter Development.Module)
  find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h HINTS ${PYBIND11_ROOT} $ENV{PYBIND11_ROOT} "${Python3_SITELIB}/pybind11"
            PATH_SUFFIXES include)
  if(Python3_FOUND AND PYBIND11_INCLUDE_DIR)
    set(kluft_has_python ON)
  else()
    message(STATUS "Without pybind11 and Python's headers (Debian: pybind11-dev, python3-dev), Python will lack "
                   "kluft.simulate and kluft.generate")
  endif()
endif()

if(KLUFT_TESTS)
  find_package(GTest QUIET)
  kluft_require(GTest_FOUND "GoogleTest" "libgtest-dev, libgmock-dev")
endif()

if(kluft_missing)
  message(FATAL_ERROR "Kluft needs libraries that were not found:${kluft_missing}\n"
                      "Load their modules or add their prefixes to CMAKE_PREFIX_PATH.")
endif()
