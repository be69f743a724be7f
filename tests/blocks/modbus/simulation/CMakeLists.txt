takt_tests(takt::wire fmt::fmt)

# Thousands of histories take too long without the optimiser.
target_compile_options(test_simulation PRIVATE $<$<CONFIG:Release>:-O1>)
