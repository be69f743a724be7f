takt_library(PUBLIC takt::io takt::retain PRIVATE takt::codegen fmt::fmt)
