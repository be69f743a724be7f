takt_layer(scan PUBLIC takt::model Threads::Threads PRIVATE fmt::fmt spdlog::spdlog)
