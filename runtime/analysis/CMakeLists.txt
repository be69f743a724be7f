takt_library(PUBLIC takt::model PRIVATE fmt::fmt)
