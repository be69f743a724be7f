takt_tests(takt::rig takt::trace)
