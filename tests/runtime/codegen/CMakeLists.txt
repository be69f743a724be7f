takt_tests(takt::rig takt::host takt::load fmt::fmt ${CMAKE_DL_LIBS})
