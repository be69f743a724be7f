foreach(subject IN ITEMS Projects Links)
    add_test(NAME Docs.${subject}
             COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/docs_test.py ${subject})
    set_tests_properties(Docs.${subject} PROPERTIES
        LABELS docs
        TIMEOUT 600
        ENVIRONMENT TAKT=$<TARGET_FILE:takt>)
endforeach()
