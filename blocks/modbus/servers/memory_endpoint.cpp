// The endpoint of a ModbusServer: it answers from the process image. I/O thread only.

#include "base/log.hpp"
#include "modbus/protocol/server.hpp"
#include "modbus/servers/endpoint.hpp"
#include "modbus/servers/image_model.hpp"

namespace takt::modbus {
namespace {

class MemoryEndpoint final : public ServerEndpoint {
public:
    explicit MemoryEndpoint(EndpointSetup given)
        : ServerEndpoint{std::move(given)}, model_{setup().image, maps::cp2e}, server_{model_} {
        server_.rules().identity = {.vendor = "takt",
                                    .product_code = "takt",
                                    .revision = TAKT_VERSION,
                                    .product_name = "takt soft PLC",
                                    .application = setup().name};
    }

private:
    std::optional<Pdu> serve(const Frame& request, ClientId) override {
        auto& rules = server_.rules();
        rules.functions = settings().read_only ? reading_functions_ : all_functions_;
        rules.identity.server_id = settings().unit;
        model_.set_map(*settings().map);

        // A read-only server also refuses listen-only mode, which would silence it.
        if (settings().read_only &&
            is_diagnostic(request.pdu.bytes(), SubFunction::force_listen_only)) {
            rules.functions = {};
        }

        const bool is_broadcast = setup().line && request.unit == broadcast_unit;
        const bool was_silent = server_.listen_only();
        auto reply = server_.answer(request.pdu.bytes(),
                                    is_broadcast ? Addressing::broadcast : Addressing::unicast);
        if (server_.listen_only() != was_silent) {
            log::warning(setup().name + (was_silent ? ": a client has ended listen-only mode"
                                                    : ": a client has forced listen-only mode"));
        }
        return reply;
    }

    void bad_frame() override {
        ServerEndpoint::bad_frame();
        server_.note_bad_frame();
    }

    void other_message() override { server_.note_other_message(); }
    void overrun() override { server_.note_overrun(); }

    const FunctionSet all_functions_ = FunctionSet::all();
    const FunctionSet reading_functions_ = FunctionSet::read_only();
    ImageModel model_;
    Server server_;
};

} // namespace

std::unique_ptr<ServerEndpoint> make_memory_endpoint(EndpointSetup setup) {
    return std::make_unique<MemoryEndpoint>(std::move(setup));
}

} // namespace takt::modbus
