takt_tests(takt::rig takt::codegen takt::host takt::load fmt::fmt ${CMAKE_DL_LIBS})
