takt_layer(trace PUBLIC takt::model PRIVATE takt::load fmt::fmt)
