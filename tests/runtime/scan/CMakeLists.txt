takt_tests(takt::scan takt::host)
