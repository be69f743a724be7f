takt_tests(takt::built takt::trace)
