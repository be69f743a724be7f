takt_tests(compile takt::rig takt::support fmt::fmt)
