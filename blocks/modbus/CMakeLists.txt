takt_library(
    PUBLIC takt::model takt::scan takt::io
    PRIVATE takt::load takt::devices asio fmt::fmt)

set_source_files_properties(servers/image_station.cpp PROPERTIES
    COMPILE_DEFINITIONS TAKT_VERSION="${PROJECT_VERSION}")
