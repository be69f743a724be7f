#include "library/library.hpp"

#include "base/embedded_file.hpp"
#include "load/load.hpp"

namespace takt {

std::span<const EmbeddedFile> library_files();

namespace {

class LibraryDriver final : public io::Driver {
public:
    std::string_view name() const override { return "library"; }

    void declare_blocks(Project& project, Diagnostics& diagnostics) const override {
        for (const auto& file : library_files()) {
            load_library(std::string{file.name}, file.text, project, diagnostics);
        }
    }
};

} // namespace

std::shared_ptr<const io::Driver> library::make_driver() {
    return std::make_shared<LibraryDriver>();
}

} // namespace takt
