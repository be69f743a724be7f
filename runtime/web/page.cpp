#include "web/page.hpp"

#include "base/embedded_file.hpp"

#include <algorithm>

namespace takt {

std::span<const EmbeddedFile> page_files();

std::optional<web::Response> web::page_file(std::string_view path) {
    constexpr std::pair<std::string_view, const char*> media_types[] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };

    if (!path.starts_with('/')) {
        return std::nullopt;
    }

    const auto name = path == "/" ? "index.html" : path.substr(1);
    const auto files = page_files();
    const auto file = std::ranges::find(files, name, &EmbeddedFile::name);
    for (const auto& [ending, type] : media_types) {
        if (file != files.end() && name.ends_with(ending)) {
            return Response{std::string{file->text}, type};
        }
    }
    return std::nullopt;
}

} // namespace takt
