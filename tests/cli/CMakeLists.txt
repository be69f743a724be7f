takt_tests(takt::host PkgConfig::libmodbus)
add_dependencies(test_cli takt)
