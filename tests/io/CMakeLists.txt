takt_tests(io takt::io takt::wire PkgConfig::libmodbus)
