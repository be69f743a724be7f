// The files of the page, which are compiled in. Any thread may call it.
#pragma once

#include "web/message.hpp"

namespace takt::web {

std::optional<Response> page_file(std::string_view path);

} // namespace takt::web
