# Each NAME.cpp here becomes bin/kluft-bench-NAME.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
  get_filename_component(name "${source}" NAME_WE)
  add_executable(kluft-bench-${name} "${source}")
  target_link_libraries(kluft-bench-${name} PRIVATE kluft_cli)
endforeach()
target_link_libraries(kluft-bench-yardstick PRIVATE deps::gmsh)
