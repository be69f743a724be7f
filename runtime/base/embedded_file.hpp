// A file that the build compiled into the program (see takt_embed in cmake/Layers.cmake).
#pragma once

#include <span>
#include <string_view>

namespace takt {

struct EmbeddedFile {
    std::string_view name;
    std::string_view text;
};

} // namespace takt
