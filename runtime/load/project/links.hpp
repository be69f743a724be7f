// The `<serial>` and `<tcp>` elements of a project file. One thread at a time.
#pragma once

#include "base/xml.hpp"
#include "load/file_context.hpp"

#include <map>

namespace takt {

/// The links of all files so far, as indexes into Project::links.
struct LinkIndex {
    std::map<std::string, std::size_t> by_name; ///< Folded.
    std::map<std::string, std::size_t> by_device;
};

void add_serial_link(const xml::Element& element, const FileContext& file, LinkIndex& index);
void add_tcp_link(const xml::Element& element, const FileContext& file, LinkIndex& index);

} // namespace takt
