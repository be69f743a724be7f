takt_tests(languages takt::plc takt::support fmt::fmt)
