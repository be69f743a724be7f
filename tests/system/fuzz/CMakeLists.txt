add_executable(test_fuzz replay_test.cpp)
target_link_libraries(test_fuzz PRIVATE takt::fuzz takt::host GTest::gtest_main)
target_compile_definitions(test_fuzz PRIVATE TAKT_FUZZ_INPUTS="${CMAKE_CURRENT_SOURCE_DIR}/inputs")
target_compile_options(test_fuzz PRIVATE -O0)
gtest_discover_tests(test_fuzz DISCOVERY_MODE PRE_TEST PROPERTIES LABELS fuzz)

# Only the preset `fuzz` can link this, but it is compiled and linted everywhere.
add_library(fuzz_entry OBJECT entry.cpp)
target_link_libraries(fuzz_entry PUBLIC takt::fuzz)
if(TAKT_SANITIZE MATCHES fuzzer)
    add_executable(fuzzer)
    target_link_libraries(fuzzer PRIVATE fuzz_entry)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
