takt_tests(scan takt::scan takt::support)
