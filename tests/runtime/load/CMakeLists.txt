takt_tests(takt::load takt::modbus takt::host fmt::fmt)
