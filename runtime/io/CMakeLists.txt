takt_library(PUBLIC takt::load takt::scan PRIVATE asio fmt::fmt)

# These two bring in definitions that clash with those of the other files.
set_source_files_properties(asio.cpp serial_device.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
