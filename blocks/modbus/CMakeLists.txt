takt_layer(field PUBLIC takt::model PRIVATE fmt::fmt)
