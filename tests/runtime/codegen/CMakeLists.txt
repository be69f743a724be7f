takt_tests(takt::rig takt::host fmt::fmt)
