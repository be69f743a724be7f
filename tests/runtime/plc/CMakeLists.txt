takt_tests(takt::built)
