takt_tests(takt::io takt::wire)
