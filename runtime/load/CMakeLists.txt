takt_layer(load PUBLIC takt::model PRIVATE fmt::fmt PkgConfig::tinyxml2)
