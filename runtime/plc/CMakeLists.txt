takt_layer(plc
    PUBLIC takt::field takt::retain
    PRIVATE takt::compile takt::library takt::load fmt::fmt)
