takt_library(PUBLIC Threads::Threads nlohmann_json::nlohmann_json PRIVATE fmt::fmt PkgConfig::tinyxml2)
