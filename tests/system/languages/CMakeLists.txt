takt_tests(takt::rig fmt::fmt)
