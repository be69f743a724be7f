takt_tests(modbus takt::modbus takt::wire)
