takt_library(PRIVATE takt::built takt::codegen takt::control takt::library takt::load takt::trace takt::wire)
