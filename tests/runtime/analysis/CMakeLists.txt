takt_tests(takt::rig takt::analysis takt::library takt::load)
