takt_library(PUBLIC takt::io)

file(GLOB library_files CONFIGURE_DEPENDS ../standard/*.st ../process/*.st)
takt_embed(takt_library library_files ${library_files})
