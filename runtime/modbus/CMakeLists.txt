takt_layer(modbus PRIVATE fmt::fmt)
