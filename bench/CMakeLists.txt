# The programs that bench/suite runs. Each is one file, built as build/bench/NAME.
add_custom_target(benchmarks)

function(takt_benchmark name)
    add_executable(${name} ${name}.cpp)
    target_link_libraries(${name} PRIVATE fmt::fmt ${ARGN})
    add_dependencies(benchmarks ${name})
endfunction()

takt_benchmark(scan_time takt::cli takt::plc benchmark::benchmark ${CMAKE_DL_LIBS})
takt_benchmark(copy_time takt::model)
takt_benchmark(libmodbus_server PkgConfig::libmodbus)
takt_benchmark(minimal_server)
takt_benchmark(modbus_load Threads::Threads)

if(TAKT_TESTS)
    add_test(NAME Workloads.GiveTheirKnownChecksumsInEveryForm
             COMMAND python3 -B -m suite.checksums $<TARGET_FILE:takt>
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endif()
