takt_layer(rig PUBLIC takt::compile PRIVATE takt::library takt::load fmt::fmt)
