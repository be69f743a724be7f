takt_library(PUBLIC Threads::Threads)

# It replaces malloc, so it must not come along with the rest.
set_source_files_properties(allocations.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
