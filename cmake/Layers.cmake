# One folder, one target, one include root: all three have the same name.

# Adds every folder directly below `parent` that has a CMakeLists.txt.
function(takt_add_folders parent)
    file(GLOB lists CONFIGURE_DEPENDS ${parent}/*/CMakeLists.txt)
    foreach(list IN LISTS lists)
        cmake_path(GET list PARENT_PATH folder)
        add_subdirectory(${folder})
    endforeach()
endfunction()

# takt_library([PUBLIC lib...] [PRIVATE lib...])
#
# Builds the current folder, NAME, as takt::NAME, whose headers are included as "NAME/file.hpp". Each
# library has an include root of its own, so including one that is not linked fails to compile.
function(takt_library)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    add_library(takt_${name} STATIC ${sources})
    add_library(takt::${name} ALIAS takt_${name})

    set(root ${PROJECT_BINARY_DIR}/include/takt/${name})
    file(MAKE_DIRECTORY ${root})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${name} SYMBOLIC)
    target_include_directories(takt_${name} PUBLIC ${root})

    if(ARGN)
        target_link_libraries(takt_${name} ${ARGN})
    endif()
endfunction()

# takt_tests(lib...): builds the current folder, NAME, as the test program test_NAME.
function(takt_tests)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    add_executable(test_${name} ${sources})
    target_link_libraries(test_${name} PRIVATE ${ARGN} GTest::gmock_main)
    target_compile_definitions(test_${name} PRIVATE TAKT_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                    TAKT_TEST_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
    set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

    # Tests gain nothing from the optimiser, and compile in a third of the time without it.
    target_compile_options(test_${name} PRIVATE -O0)
    gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                         PROPERTIES LABELS ${name} TIMEOUT 300)
endfunction()

# takt_embed(TARGET FUNCTION file...)
#
# Compiles the files into TARGET, as `std::span<const EmbeddedFile> takt::FUNCTION()`.
function(takt_embed target function)
    set(output ${PROJECT_BINARY_DIR}/generated/${function}.cpp)
    set(script ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
    add_custom_command(
        OUTPUT ${output}
        COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} "-DFILES=${ARGN}" -DOUTPUT=${output}
                -P ${script}
        DEPENDS ${ARGN} ${script}
        VERBATIM)
    target_sources(${target} PRIVATE ${output})
    set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
