#include "control/protocol.hpp"

#include "base/input_error.hpp"
#include "control/status_json.hpp"

#include <nlohmann/json.hpp>

namespace takt::control {

std::string encode(const Request& request) {
    return to_text({{"command", request.command}, {"arguments", request.arguments}}) + '\n';
}

std::string encode(const Reply& reply) {
    return to_text({{"ok", reply.ok}, {"output", reply.output}, {"errors", reply.errors}}) + '\n';
}

Request decode_request(std::string_view line) {
    try {
        const auto json = Json::parse(line);
        return {json.at("command").get<std::string>(),
                json.value("arguments", std::vector<std::string>{})};
    } catch (const Json::exception&) {
        throw InputError{"the request is malformed",
                         R"(send one line such as {"command":"get","arguments":["D100"]})"};
    }
}

Reply decode_reply(std::string_view line) {
    try {
        const auto json = Json::parse(line);
        return {json.at("ok").get<bool>(), json.at("output").get<std::string>(),
                json.at("errors").get<std::string>()};
    } catch (const Json::exception&) {
        throw InputError{"the PLC's reply is malformed"};
    }
}

} // namespace takt::control
