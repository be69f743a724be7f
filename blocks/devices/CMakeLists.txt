takt_layer(devices PUBLIC takt::model)

file(GLOB profiles CONFIGURE_DEPENDS *.xml)
takt_embed(takt_devices device_files ${profiles})
