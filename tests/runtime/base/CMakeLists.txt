takt_tests(takt::base)
