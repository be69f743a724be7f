#include "web/page.hpp"

#include "base/embedded_file.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt {

std::span<const EmbeddedFile> page_files();

namespace {

/// The module through which the page finds the drivers' views.
std::string driver_views_module(const io::Drivers& drivers) {
    std::string text = "export {};\n";
    for (const auto& driver : drivers) {
        if (!driver->monitor_files().empty()) {
            text += fmt::format("export * as {0} from \"./{0}.js\";\n", driver->name());
        }
    }
    return text;
}

std::optional<std::string> page_text(std::string_view name, const io::Drivers& drivers) {
    if (name == "drivers.js") {
        return driver_views_module(drivers);
    }

    std::vector all{page_files()};
    std::ranges::transform(drivers, std::back_inserter(all), &io::Driver::monitor_files);
    for (const auto files : all) {
        if (const auto file = std::ranges::find(files, name, &EmbeddedFile::name);
            file != files.end()) {
            return std::string{file->text};
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<web::Response> web::page_file(std::string_view path, const io::Drivers& drivers) {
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
    const auto text = page_text(name, drivers);
    for (const auto& [ending, type] : media_types) {
        if (text && name.ends_with(ending)) {
            return Response{*text, type};
        }
    }
    return std::nullopt;
}

} // namespace takt
