takt_layer(wire PUBLIC takt::modbus takt::support)
target_compile_definitions(takt_wire PRIVATE TAKT_FRAMES="${CMAKE_CURRENT_SOURCE_DIR}/frames.tsv")
