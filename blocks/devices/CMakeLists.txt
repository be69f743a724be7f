takt_library(PUBLIC takt::base)

file(GLOB profiles CONFIGURE_DEPENDS *.xml)
takt_embed(takt_devices device_files ${profiles})
