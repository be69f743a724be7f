takt_tests(takt::wire PkgConfig::libmodbus)
