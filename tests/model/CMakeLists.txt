takt_tests(model takt::built)
