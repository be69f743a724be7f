takt_library(PUBLIC takt::plc PRIVATE fmt::fmt)
