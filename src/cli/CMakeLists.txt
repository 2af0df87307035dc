kluft_module(cli USES study exports OPTIMISE -Og LIBRARIES deps::cli11)

set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0)

file(GLOB command_files CONFIGURE_DEPENDS commands/*.cpp)
foreach(command_file ${command_files})
  get_filename_component(name "${command_file}" NAME_WE)
  string(APPEND declarations "Command ${name}_command();\n")
  string(APPEND calls "${name}_command(), ")
endforeach()

configure_file(commands.cpp.in commands.cpp @ONLY)
target_sources(kluft_cli PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/commands.cpp")

add_executable(kluft main.cpp)
target_link_libraries(kluft PRIVATE kluft_cli)
add_dependencies(kluft kluft-mesher)
