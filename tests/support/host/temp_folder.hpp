// A folder that lasts as long as one test needs it.
#pragma once

#include <string>
#include <string_view>

namespace takt::test {

class TempFolder {
public:
    TempFolder();
    ~TempFolder();
    TempFolder(const TempFolder&) = delete;
    TempFolder& operator=(const TempFolder&) = delete;

    const std::string& path() const { return path_; }
    std::string operator/(std::string_view name) const;

    /// Creates or replaces a file, with the folders above it, and returns its path.
    std::string write(std::string_view name, std::string_view bytes) const;

private:
    std::string path_;
};

/// Empty if there is no such file.
std::string read_file(const std::string& path);

} // namespace takt::test
