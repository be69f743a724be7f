// The exception for an invalid request from the user.
#pragma once

#include <stdexcept>
#include <string>

namespace takt {

/// The message is for the user. It says what is wrong, and the hint says how to fix it.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message, const std::string& hint = {})
        : std::runtime_error{hint.empty() ? message : message + "; " + hint} {}
};

} // namespace takt
