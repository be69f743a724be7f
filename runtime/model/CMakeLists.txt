takt_layer(model PRIVATE fmt::fmt)
