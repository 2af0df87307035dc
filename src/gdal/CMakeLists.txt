# Only this module links GDAL. formats/gdal.cpp loads it when a file needs it, from the same place beside the bin folder
# in the build tree as in a prefix.
add_library(kluft-gdal MODULE dataset.cpp library.cpp)
kluft_link_headers(gdal)
set_target_properties(kluft-gdal PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/kluft")
target_include_directories(kluft-gdal PRIVATE "${PROJECT_BINARY_DIR}/modules/gdal" "${PROJECT_BINARY_DIR}/modules/formats"
                                              "${PROJECT_BINARY_DIR}/modules/core")
target_link_libraries(kluft-gdal PRIVATE kluft_options PkgConfig::GDAL SQLite::SQLite3)
