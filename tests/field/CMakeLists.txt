takt_tests(field takt::plc takt::load takt::wire PkgConfig::libmodbus)
add_dependencies(test_field takt)
