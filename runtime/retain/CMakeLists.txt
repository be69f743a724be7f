takt_library(PUBLIC takt::scan PRIVATE fmt::fmt SQLite::SQLite3)
