takt_tests(takt::rig takt::modbus)
