cmake_minimum_required(VERSION 3.25)
project(takt VERSION 0.1.0 DESCRIPTION "A soft PLC for Linux" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(TAKT_TESTS "Build the tests" ON)
option(TAKT_BENCHMARKS "Build the benchmarks" ON)

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

takt_add_folders(runtime)
takt_add_folders(blocks)
include(cmake/Install.cmake)

if(TAKT_TESTS)
    enable_testing()
    include(GoogleTest)
    if(TAKT_SANITIZE)
        add_compile_definitions(TAKT_SANITIZED)
    endif()
    takt_add_folders(tests)
endif()

if(TAKT_BENCHMARKS)
    add_subdirectory(bench)
endif()
