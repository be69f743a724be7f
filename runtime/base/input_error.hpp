// A request that cannot be carried out as the user made it.
#pragma once

#include <stdexcept>
#include <string>

namespace takt {

/// Its text is for the user: what is wrong and, where that is known, what would be right.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message, const std::string& hint = {})
        : std::runtime_error{hint.empty() ? message : message + "; " + hint} {}
};

} // namespace takt
