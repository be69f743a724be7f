takt_library(PUBLIC Threads::Threads PRIVATE fmt::fmt spdlog::spdlog PkgConfig::tinyxml2)
