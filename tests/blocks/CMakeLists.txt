takt_tests(blocks takt::rig fmt::fmt)
