takt_tests(takt::plc takt::wire fmt::fmt PkgConfig::libmodbus)
add_dependencies(test_servers takt)
