takt_library(PUBLIC takt::modbus takt::rig)
target_compile_definitions(takt_wire PRIVATE TAKT_FRAMES="${CMAKE_CURRENT_SOURCE_DIR}/frames.tsv")
