// The endpoint of a ModbusGateway: it forwards each request to a link. I/O thread only.

#include "modbus/protocol/functions.hpp"
#include "modbus/servers/endpoint.hpp"
#include "modbus/transport/link.hpp"

namespace takt::modbus {
namespace {

Pdu reply_after(const Outcome& outcome, std::uint8_t function) {
    switch (outcome.error) {
    case ErrorCode::link_down:
        return exception_reply(function, Exception::gateway_path_unavailable);
    case ErrorCode::timeout:
    case ErrorCode::bad_frame:
        return exception_reply(function, Exception::gateway_target_failed);
    default:
        return outcome.reply;
    }
}

class GatewayEndpoint final : public ServerEndpoint {
public:
    GatewayEndpoint(EndpointSetup given, std::shared_ptr<Link> link)
        : ServerEndpoint{std::move(given)}, link_{std::move(link)} {}

private:
    std::optional<Pdu> serve(const Frame& request, ClientId client) override {
        if (const auto refusal = check(request); refusal != Exception::none) {
            return exception_reply(request.pdu[0], refusal);
        }

        ++*queued_;
        const auto done = [this, queued = std::weak_ptr{queued_}, client,
                           request](const Outcome& outcome) {
            if (const auto count = queued.lock()) {
                --*count;
                const auto reply = reply_after(outcome, request.pdu[0]);
                finish(client, {request.transaction, request.unit, reply});
            }
        };

        // A queued write must not reach the device after the safe values of a stop.
        const auto is_wanted = [this, queued = std::weak_ptr{queued_}] {
            return !queued.expired() && setup().image.is_live();
        };
        link_->submit({request.unit, request.pdu, done, is_wanted});
        return std::nullopt;
    }

    /// Refuses requests that are not allowed, or would only keep the line busy until a timeout.
    Exception check(const Frame& request) const {
        const auto code = request.pdu[0];
        const auto* function = find_function(code);

        // An unknown function can do anything.
        const bool only_reads = function != nullptr && function->only_reads();
        if (code == 0 || (code & exception_flag) != 0 || (settings().read_only && !only_reads)) {
            return Exception::illegal_function;
        }

        // A device in listen-only mode would ignore its safe values.
        if (is_diagnostic(request.pdu.bytes(), SubFunction::force_listen_only)) {
            return Exception::illegal_function;
        }
        if (!has_valid_size(Direction::request, request.pdu.bytes())) {
            return Exception::illegal_data_value;
        }
        if (!setup().image.is_live()) {
            return Exception::server_device_failure;
        }

        const bool is_serial = link_->settings().mode != LinkMode::tcp;
        if (is_serial && request.unit == broadcast_unit && function != nullptr &&
            !function->may_be_broadcast()) {
            return Exception::gateway_path_unavailable;
        }

        // A client has at most one request queued, but the request stays if the client is evicted.
        return *queued_ < settings().max_clients ? Exception::none : Exception::server_device_busy;
    }

    std::shared_ptr<Link> link_;
    std::shared_ptr<const void> reservation_ = link_->reserve();

    /// Callbacks hold this weakly, so that they can tell when the endpoint has been destroyed.
    std::shared_ptr<std::size_t> queued_ = std::make_shared<std::size_t>();
};

} // namespace

std::unique_ptr<ServerEndpoint> make_gateway_endpoint(EndpointSetup setup,
                                                      std::shared_ptr<Link> link) {
    return std::make_unique<GatewayEndpoint>(std::move(setup), std::move(link));
}

} // namespace takt::modbus
