add_library(kluft_options INTERFACE)
# Without contraction, a result does not depend on which nodes of a cluster have fused multiply-add.
target_compile_options(kluft_options INTERFACE -Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off
                       -fno-math-errno -fno-semantic-interposition $<$<BOOL:${KLUFT_WERROR}>:-Werror>)
# GCC takes a source that a batch includes for a header. It also collects its garbage more often than a batch needs.
target_compile_options(kluft_options INTERFACE "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage;--param=ggc-min-heapsize=600000>")
target_include_directories(kluft_options INTERFACE "${PROJECT_SOURCE_DIR}/include")
target_link_libraries(kluft_options INTERFACE fmt::fmt)

# A module's headers are reached through a folder that holds only a link to it, so "NAME/file.hpp" compiles only in
# targets that use NAME: the build enforces the direction of dependencies.
function(kluft_link_headers name)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/modules/${name}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}/modules/${name}/${name}" SYMBOLIC)
endfunction()

# kluft_module(NAME [USES module...] [OPTIMISE flag] [LIBRARIES target...]) builds the current folder as kluft_NAME.
# Files named *main.cpp are programs. A module that computes little is compiled quickly instead: with OPTIMISE -O1 if it
# handles each line of a file or each stored value, and with -Og if it only handles settings.
function(kluft_module name)
  cmake_parse_arguments(PARSE_ARGV 1 module "" "OPTIMISE" "USES;LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "main\\.cpp$")
  kluft_link_headers(${name})
  list(TRANSFORM module_USES PREPEND kluft_)
  add_library(kluft_${name} STATIC ${sources})
  target_include_directories(kluft_${name} PUBLIC "${PROJECT_BINARY_DIR}/modules/${name}")
  if(module_OPTIMISE)
    target_compile_options(kluft_${name} PRIVATE $<$<CONFIG:Release>:${module_OPTIMISE}>)
  endif()
  target_link_libraries(kluft_${name} PUBLIC kluft_options ${module_USES} PRIVATE ${module_LIBRARIES})
endfunction()
