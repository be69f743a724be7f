takt_library(PUBLIC takt::base PRIVATE fmt::fmt)
