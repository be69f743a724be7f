// What drivers add to the project file format. One set serves the loading of one project, on one
// thread, so its readers may remember what they have seen.
#pragma once

#include "base/xml.hpp"
#include "load/file_context.hpp"

#include <functional>
#include <string>
#include <vector>

namespace takt {

/// An element that may stand directly in `<project>`.
struct DriverElement {
    std::string name;
    std::function<void(const xml::Element&, const FileContext&)> read;
};

/// A kind of XML file that a `<source>` may name. It is listed in Project::driver_files.
struct DriverFileKind {
    std::string root;        ///< Its root element: "device".
    std::string description; ///< For messages: "a device profile".
};

struct FormatExtensions {
    std::vector<DriverElement> elements;
    std::vector<DriverFileKind> files;
};

} // namespace takt
