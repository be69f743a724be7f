takt_library(PRIVATE takt::rig takt::codegen takt::control takt::library takt::load takt::trace takt::wire)
