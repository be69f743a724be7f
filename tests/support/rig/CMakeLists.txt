takt_library(PUBLIC takt::codegen takt::scan PRIVATE takt::library takt::load fmt::fmt)
