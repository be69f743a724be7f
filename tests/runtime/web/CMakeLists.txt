# These run under Node.js, against the takt of this build. scripts/setup installs what they need.

function(takt_node_test name label)
    add_test(NAME Monitor.${name} COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/${name}.test.js)
    set_tests_properties(Monitor.${name} PROPERTIES
        LABELS ${label}
        TIMEOUT 600
        ENVIRONMENT TAKT=$<TARGET_FILE:takt>
        ENVIRONMENT_MODIFICATION PATH=path_list_append:${PROJECT_SOURCE_DIR}/.cache/tools)
endfunction()

takt_node_test(api web)
takt_node_test(guards web)
takt_node_test(flow web)
takt_node_test(browser browser)
