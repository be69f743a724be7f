#include "devices/devices.hpp"

#include "base/embedded_file.hpp"

namespace takt {

std::span<const EmbeddedFile> device_files();

std::span<const Source> devices::built_in_sources() {
    static const auto sources = [] {
        std::vector<Source> all;
        for (const auto& file : device_files()) {
            all.emplace_back("<devices>/" + std::string{file.name}, std::string{file.text});
        }
        return all;
    }();
    return sources;
}

} // namespace takt
