// The protocol of the control socket: one request and one reply, each a line of JSON. Any thread
// may call these.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace takt::control {

/// `{"command":"set","arguments":["Limit","75"]}`
struct Request {
    std::string command;
    std::vector<std::string> arguments;
};

/// `{"ok":true,"output":"...","errors":""}`, with the texts as the command line prints them.
struct Reply {
    bool ok = true;
    std::string output;
    std::string errors;
};

std::string encode(const Request& request);
std::string encode(const Reply& reply);

// These throw InputError for a line that is malformed.
Request decode_request(std::string_view line);
Reply decode_reply(std::string_view line);

} // namespace takt::control
