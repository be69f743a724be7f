// Access control for the monitor. It is immutable, so any thread may use it.
#pragma once

#include "web/message.hpp"
#include "web/options.hpp"

namespace takt::web {

class Access {
public:
    /// Reads the token file. Throws InputError.
    explicit Access(const Options& options);

    bool is_writable() const { return !token_.empty(); }

    /// Throws HttpError for a request that a browser sends on behalf of another site. Origin
    /// identifies a cross-site request, and Host identifies DNS rebinding.
    void check_site(const Request& request) const;

    /// Throws HttpError unless the request carries the token.
    void check_token(const Request& request) const;

private:
    std::string token_;
    std::vector<std::string> host_names_;
};

} // namespace takt::web
