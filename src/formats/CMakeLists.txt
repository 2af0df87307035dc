kluft_module(formats USES analysis WIRING LIBRARIES nlohmann_json::nlohmann_json deps::shapelib SQLite::SQLite3)
