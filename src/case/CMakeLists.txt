kluft_module(case USES anneal simulation formats OPTIMISE -Og LIBRARIES tomlplusplus::tomlplusplus)

# The lists of case keys become one string literal.
file(GLOB key_lists CONFIGURE_DEPENDS keys/*.keys)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${key_lists})
set(keys "")
foreach(key_list ${key_lists})
  file(READ "${key_list}" text)
  string(APPEND keys "${text}\n")
endforeach()
file(CONFIGURE OUTPUT case_keys.inc CONTENT "R\"keys(@keys@)keys\"\n" @ONLY)
target_include_directories(kluft_case PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

# tools/fuzz/run.sh builds the fuzzer with clang; this keeps its source compiling and linted.
if(KLUFT_TESTS)
  add_library(kluft_fuzz OBJECT "${PROJECT_SOURCE_DIR}/tools/fuzz/readers.cpp")
  target_link_libraries(kluft_fuzz PRIVATE kluft_case)
endif()
