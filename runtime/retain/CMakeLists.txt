takt_layer(retain PUBLIC takt::scan PRIVATE fmt::fmt SQLite::SQLite3)
