takt_tests(load takt::load takt::support fmt::fmt)
