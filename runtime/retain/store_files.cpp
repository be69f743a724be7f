#include "retain/store_files.hpp"

#include <fmt/core.h>

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <system_error>

namespace takt {

void StoreFiles::finish_replacement() const {
    if (!std::filesystem::exists(replacement)) {
        return;
    }

    // The old log must never be applied to the new file, so each step is flushed before the next.
    flush_folder();
    for (const auto& outdated : {mark, log, log_index}) {
        std::filesystem::remove(outdated);
    }
    flush_folder();
    std::filesystem::rename(replacement, main);
    flush_folder();
}

std::string StoreFiles::set_aside() const {
    finish_replacement();
    if (!std::filesystem::exists(main)) {
        return {};
    }

    std::string name;
    for (int number = 1; name.empty() || std::filesystem::exists(name); ++number) {
        name = fmt::format("{}.old{}", main, number);
    }

    // The main file is renamed first. A log without its file is ignored, but a file without its log
    // is out of date.
    const StoreFiles aside{name};
    for (const auto file : {&StoreFiles::main, &StoreFiles::log, &StoreFiles::mark}) {
        if (std::filesystem::exists(this->*file)) {
            std::filesystem::rename(this->*file, aside.*file);
        }
    }
    return name;
}

void StoreFiles::flush_folder() const {
    flush_file(open_if_present(std::filesystem::absolute(main).parent_path()));
}

Descriptor open_if_present(const std::string& path) {
    Descriptor file{open(path.c_str(), O_RDONLY | O_CLOEXEC)};
    if (!file && errno != ENOENT) {
        throw std::system_error{errno, std::generic_category()};
    }
    return file;
}

std::string read_contents(const Descriptor& file, std::size_t limit) {
    std::string contents;
    std::array<char, 16384> buffer{};
    while (file && contents.size() < limit) {
        const auto wanted = std::min(buffer.size(), limit - contents.size());
        const auto count =
            pread(file.get(), buffer.data(), wanted, static_cast<off_t>(contents.size()));
        if (count < 0) {
            throw std::system_error{errno, std::generic_category()};
        }
        if (count == 0) {
            break;
        }
        contents.append(buffer.data(), static_cast<std::size_t>(count));
    }
    return contents;
}

void flush_file(const Descriptor& file) {
    if (fdatasync(file.get()) != 0) {
        throw std::system_error{errno, std::generic_category()};
    }
}

} // namespace takt
