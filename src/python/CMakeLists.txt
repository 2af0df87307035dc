# The compiled part of the Python package in tools/kluft, which looks for it in lib/kluft.
Python3_add_library(kluft-python MODULE WITH_SOABI module.cpp)
set_target_properties(kluft-python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden
                                              LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/kluft")
target_include_directories(kluft-python PRIVATE "${PROJECT_BINARY_DIR}/modules/api")
target_include_directories(kluft-python SYSTEM PRIVATE "${PYBIND11_INCLUDE_DIR}")
target_compile_options(kluft-python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(kluft-python PRIVATE kluft_study)
target_link_options(kluft-python PRIVATE LINKER:--exclude-libs,ALL)
add_dependencies(kluft-python kluft-mesher)
