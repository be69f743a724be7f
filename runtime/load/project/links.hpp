// The `<serial>` and `<tcp>` elements of a project file. One thread at a time.
#pragma once

#include "load/file_context.hpp"
#include "load/text/xml.hpp"

namespace takt {

void add_serial_link(const xml::Element& element, const FileContext& file);
void add_tcp_link(const xml::Element& element, const FileContext& file);

} // namespace takt
