#include "library/library.hpp"

#include "base/embedded_file.hpp"
#include "load/load.hpp"

namespace takt {

std::span<const EmbeddedFile> library_files();

void blocks::add_library(Project& project, Diagnostics& diagnostics) {
    for (const auto& file : library_files()) {
        load_library(std::string{file.name}, file.text, project, diagnostics);
    }
}

} // namespace takt
