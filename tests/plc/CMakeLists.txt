takt_tests(plc takt::built)
