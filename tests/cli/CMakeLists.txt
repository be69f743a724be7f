takt_tests(cli takt::support PkgConfig::libmodbus)
add_dependencies(test_cli takt)
