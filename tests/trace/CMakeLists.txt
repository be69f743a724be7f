takt_tests(trace takt::built takt::trace)
