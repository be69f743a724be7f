takt_layer(field
    PUBLIC takt::model takt::scan takt::io
    PRIVATE takt::load takt::devices fmt::fmt)
