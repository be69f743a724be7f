takt_tests(takt::rig)
