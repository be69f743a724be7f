// The parameters of a request, read from its query or its JSON body. These throw InputError, and
// any thread may call them.
#pragma once

#include "web/message.hpp"

#include <cstdint>
#include <vector>

namespace takt::web {

std::uint64_t number_parameter(const Request& request, const std::string& name,
                               std::uint64_t fallback, std::uint64_t max = UINT64_MAX);

/// A member of the body that is a string, a number or a boolean, as text.
std::string text_member(const Request& request, const std::string& name);

/// False if the member is missing, or the whole body is.
bool flag_member(const Request& request, const std::string& name);

/// `?name=a&name=b` of a GET, or `{"names": ["a", "b"]}` of a POST.
std::vector<std::string> names_in(const Request& request);

} // namespace takt::web
