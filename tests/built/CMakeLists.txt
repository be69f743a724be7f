takt_layer(built PUBLIC takt::plc takt::support)
