add_test(NAME Soak.LosesNothingInAFewSeconds COMMAND ${PROJECT_SOURCE_DIR}/scripts/soak 3s --seed 1)
set_tests_properties(Soak.LosesNothingInAFewSeconds PROPERTIES
    LABELS soak
    TIMEOUT 600
    ENVIRONMENT TAKT=$<TARGET_FILE:takt>)
