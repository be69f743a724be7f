takt_layer(compile PUBLIC takt::model PRIVATE llvm fmt::fmt Threads::Threads)
