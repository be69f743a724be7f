takt_tests(takt::plc takt::modbus takt::host fmt::fmt)
