takt_tests(takt::plc takt::host fmt::fmt)
