// Tells a parser who wrote the text, and where to report errors.
#pragma once

#include "base/diagnostics.hpp"

namespace takt::st {

struct Context {
    enum class Author {
        user,
        library, ///< Built-in text, which alone may use names that start with `__`.
        vendor,  ///< CODESYS or TwinCAT, whose ST has labels, JMP, and calls without brackets.
    };

    Diagnostics* errors = nullptr;

    /// Receives the errors about valid code that takt cannot run. They matter only if that code is
    /// used.
    Diagnostics* unsupported = errors;

    Author author = Author::user;

    /// Reports "methods are not supported" for the `features` "methods".
    void refuse(Position at, std::string_view features, std::string hint = {}) const {
        unsupported->error(at, std::string{features} + " are not supported", std::move(hint));
    }
};

} // namespace takt::st
