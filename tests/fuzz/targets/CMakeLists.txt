takt_layer(fuzz PRIVATE takt::built takt::compile takt::control takt::library takt::load takt::trace takt::wire)
