# libkluft holds every module and exports only include/kluft, so its users need none of the outside libraries' headers.
add_library(kluft-library SHARED result.cpp session.cpp simulate.cpp)
target_include_directories(kluft-library PRIVATE "${PROJECT_BINARY_DIR}/modules/api")
kluft_link_headers(api)
add_library(kluft::kluft ALIAS kluft-library)
set_target_properties(kluft-library PROPERTIES OUTPUT_NAME kluft EXPORT_NAME kluft VERSION ${PROJECT_VERSION} SOVERSION 0)
target_compile_features(kluft-library INTERFACE cxx_std_17)
target_include_directories(kluft-library INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                                   "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(kluft-library PRIVATE kluft_cli)
add_dependencies(kluft-library kluft-mesher)
target_link_options(kluft-library PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
