takt_layer(rig PUBLIC takt::compile takt::scan PRIVATE takt::library takt::load fmt::fmt)
