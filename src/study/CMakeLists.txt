kluft_module(study USES case store ensemble OPTIMISE -O1)

file(STRINGS "${GMSH_INCLUDE_DIR}/gmsh.h" gmsh_version REGEX "define GMSH_API_VERSION \"")
string(REGEX MATCH "[0-9][0-9.]*" gmsh_version "${gmsh_version}")
configure_file(versions.cpp.in versions.cpp @ONLY)
target_sources(kluft_study PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/versions.cpp")
