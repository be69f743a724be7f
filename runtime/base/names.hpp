// Names in a project are case-insensitive, in any script. Any thread may call these.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace takt {

/// Case folding: gives the upper-case form under which a name is looked up.
std::string fold(std::string_view name);

bool same_name(std::string_view a, std::string_view b);

/// "did you mean 'PT'?" for the candidate closest to a misspelt name, or "" if none is close.
std::string did_you_mean(std::string_view name, const std::vector<std::string>& candidates);

} // namespace takt
