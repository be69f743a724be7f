// The files of the page, which are compiled in. Any thread may call it.
#pragma once

#include "io/driver.hpp"
#include "web/message.hpp"

namespace takt::web {

std::optional<Response> page_file(std::string_view path, const io::Drivers& drivers);

} // namespace takt::web
