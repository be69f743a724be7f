// Who may look, and who may change things. Once made it does not change, so any thread may ask it.
#pragma once

#include "web/message.hpp"
#include "web/options.hpp"

namespace takt::web {

class Access {
public:
    /// Reads the token file. Throws InputError.
    explicit Access(const Options& options);

    bool is_writable() const { return !token_.empty(); }

    /// Throws HttpError for what a browser sends on behalf of another site: directly, which Origin
    /// shows, or under a name which that site has pointed at this machine, which Host shows.
    void check_site(const Request& request) const;

    /// Throws HttpError unless the request carries the token.
    void check_token(const Request& request) const;

private:
    std::string token_;
    std::vector<std::string> host_names_;
};

} // namespace takt::web
