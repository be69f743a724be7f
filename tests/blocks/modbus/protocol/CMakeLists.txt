takt_tests(takt::modbus takt::wire)
