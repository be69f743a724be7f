takt_library(PUBLIC takt::plc nlohmann_json::nlohmann_json PRIVATE fmt::fmt)
