takt_tests(retain takt::built)
