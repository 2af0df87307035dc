kluft_module(formats USES analysis OPTIMISE -O1 LIBRARIES nlohmann_json::nlohmann_json EXPAT::EXPAT ${CMAKE_DL_LIBS})
add_dependencies(kluft_formats kluft-gdal)
