takt_tests(takt::plc takt::wire)
