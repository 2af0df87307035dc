kluft_module(mesh USES network)

# Both programs carry a digest of what decides the mesher's answers.
set(mesher_sources mesher_main.cpp sheets_main.cpp mesher_protocol.cpp mesher_protocol.hpp
                   "${GMSH_INCLUDE_DIR}/gmsh.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${mesher_sources})
foreach(source ${mesher_sources})
  file(READ "${source}" text)
  string(SHA256 mesher_digest "${mesher_digest}${text}")
endforeach()
string(SUBSTRING ${mesher_digest} 0 8 mesher_digest)
configure_file(mesher_build.cpp.in mesher_build.cpp @ONLY)
target_sources(kluft_mesh PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/mesher_build.cpp")
set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/mesher_build.cpp" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Only this program links Gmsh and CGAL, so a crash in them cannot take a rank down.
add_executable(kluft-mesher mesher_main.cpp sheets_main.cpp)
# CGAL's interval arithmetic sets the rounding mode. Its own exact numbers need no library.
set_source_files_properties(sheets_main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS "-frounding-math;$<$<CONFIG:Release>:-O1>"
                            COMPILE_DEFINITIONS "CGAL_DISABLE_GMP;CGAL_DO_NOT_USE_BOOST_MP")
target_link_libraries(kluft-mesher PRIVATE kluft_mesh deps::gmsh deps::cgal deps::boost)
