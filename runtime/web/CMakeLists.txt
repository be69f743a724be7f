takt_library(
    PUBLIC takt::control
    PRIVATE takt::io takt::load fmt::fmt PkgConfig::httplib)

file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
takt_embed(takt_web page_files ${page} ${DYGRAPHS_SCRIPT})
