takt_library(PUBLIC takt::io PRIVATE takt::devices asio fmt::fmt)
takt_embed(takt_modbus modbus_monitor_files ${CMAKE_CURRENT_SOURCE_DIR}/page/modbus.js)

set_source_files_properties(servers/memory_endpoint.cpp PROPERTIES
    COMPILE_DEFINITIONS TAKT_VERSION="${PROJECT_VERSION}")
