takt_library(
    PUBLIC takt::modbus takt::retain
    PRIVATE takt::codegen takt::library takt::load fmt::fmt)
