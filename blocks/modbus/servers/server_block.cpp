#include "modbus/servers/server_block.hpp"

#include "modbus/servers/server_pins.hpp"

#include <utility>

namespace takt::modbus {
namespace {

template <class BlockPins>
class ServerBlock : public io::Block {
public:
    ServerBlock(const NativeInstance& instance, const ServerContext& context)
        : context_{context}, name_{instance.path} {
        pins_.locate(*instance.type);
    }

    void call(const io::Scan& scan) noexcept final {
        if (!pins_.enabled(scan.pins)) {
            wanted_.paused = true;
            pins_.set_eno(scan.pins, false);
            return;
        }

        wanted_ = pins_.read(scan.pins);
        const auto state = current_state();
        pins_.active.set(scan.pins, state.active);
        pins_.error.set(scan.pins, state.error != EndCode::none);
        pins_.error_code.set(scan.pins, static_cast<std::uint16_t>(state.error));
        pins_.clients.set(scan.pins, state.clients);
        pins_.requests.set(scan.pins, state.requests);
        pins_.exceptions.set(scan.pins, state.exceptions);
        pins_.set_eno(scan.pins, state.error == EndCode::none);
    }

    void before_scan(const io::Scan& /*scan*/) noexcept final { mailbox_.state.refresh(); }

    void after_scan(const io::Scan& scan) noexcept final {
        const bool started_or_reloaded =
            std::exchange(running_program_, scan.program) != scan.program;
        const bool is_new_session = started_or_reloaded || wanted_.enabled != sent_.enabled;
        wanted_.session = sent_.session + (is_new_session ? 1 : 0);
        if (wanted_ != sent_) {
            sent_ = wanted_;
            publish_settings();
        }
    }

    void halted(const io::Scan& /*scan*/) noexcept final {
        running_program_.reset();
        ++sent_.session;
        publish_settings();
    }

    void start() final {
        if (auto* thread = context_.services.thread) {
            thread->call([this] {
                endpoint_ = make_endpoint(
                    {name_, BlockPins::type_name, context_.services, context_.image, mailbox_});
            });
        }
    }

    void retire() final {
        if (auto* thread = context_.services.thread) {
            thread->call([this] { endpoint_.reset(); });
        }
    }

    void report(io::DriverStatus& status) const final {
        if (endpoint_) {
            endpoint_->report(static_cast<Status&>(status));
        }
    }

protected:
    virtual std::unique_ptr<ServerEndpoint> make_endpoint(EndpointSetup setup) const = 0;

    std::int16_t link_number(const NativeInstance& instance) const {
        return pins_.link.get(instance.wiring.data());
    }

    const ServerContext& context() const { return context_; }

private:
    void publish_settings() noexcept {
        mailbox_.settings.back() = sent_;
        mailbox_.settings.publish();
    }

    ServerState current_state() const noexcept {
        auto state = mailbox_.state.front();
        if (!wanted_.enabled || !wanted_.valid) {
            state.active = false;
            state.clients = 0;
            state.error = wanted_.enabled ? EndCode::bad_inputs : EndCode::none;
        } else if (context_.services.thread == nullptr) {
            state.active = true;
        }
        return state;
    }

    const ServerContext context_;
    const std::string name_;
    BlockPins pins_;
    ServerSettings wanted_;
    ServerSettings sent_;
    std::optional<std::uint64_t> running_program_; ///< Nothing while the PLC is halted.
    ServerMailbox mailbox_;
    std::unique_ptr<ServerEndpoint> endpoint_;
};

class ModbusServer final : public ServerBlock<ModbusServerPins> {
public:
    ModbusServer(const NativeInstance& instance, const Project& project,
                 const ServerContext& context)
        : ServerBlock{instance, context}, line_{line_of(instance, project)} {}

    bool can_reuse_for(const NativeInstance& instance, const Project& project) const override {
        const auto line = line_of(instance, project);
        if (!line || !line_) {
            return !line && !line_;
        }
        return line->medium == line_->medium && line->mode == line_->mode;
    }

private:
    std::optional<LinkSettings> line_of(const NativeInstance& instance,
                                        const Project& project) const {
        const auto* settings = settings_of(project, link_number(instance));
        return settings != nullptr ? std::optional{*settings} : std::nullopt;
    }

    std::unique_ptr<ServerEndpoint> make_endpoint(EndpointSetup setup) const override {
        setup.line = line_;
        return make_memory_endpoint(std::move(setup));
    }

    const std::optional<LinkSettings> line_;
};

class ModbusGateway final : public ServerBlock<ModbusGatewayPins> {
public:
    ModbusGateway(const NativeInstance& instance, const ServerContext& context)
        : ServerBlock{instance, context}, link_{link_of(instance)} {}

    bool can_reuse_for(const NativeInstance& instance, const Project& /*project*/) const override {
        return link_of(instance) == link_;
    }

private:
    std::shared_ptr<Link> link_of(const NativeInstance& instance) const {
        const auto index = static_cast<std::size_t>(link_number(instance)) - 1;
        const auto links = context().links;
        return index < links.size() ? std::static_pointer_cast<Link>(links[index]) : nullptr;
    }

    std::unique_ptr<ServerEndpoint> make_endpoint(EndpointSetup setup) const override {
        return link_ ? make_gateway_endpoint(std::move(setup), link_) : nullptr;
    }

    const std::shared_ptr<Link> link_;
};

} // namespace

std::shared_ptr<io::Block> make_modbus_server(const NativeInstance& instance,
                                              const Project& project,
                                              const ServerContext& context) {
    return std::make_shared<ModbusServer>(instance, project, context);
}

std::shared_ptr<io::Block> make_modbus_gateway(const NativeInstance& instance,
                                               const ServerContext& context) {
    return std::make_shared<ModbusGateway>(instance, context);
}

} // namespace takt::modbus
