takt_library(PUBLIC takt::plc takt::host PRIVATE takt::library fmt::fmt)
