takt_library(PUBLIC takt::plc takt::host)
