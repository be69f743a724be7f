takt_tests(takt::plc takt::load takt::wire PkgConfig::libmodbus)
add_dependencies(test_masters takt)
