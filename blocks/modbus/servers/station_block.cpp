#include "modbus/servers/station_block.hpp"

#include "modbus/servers/station_pins.hpp"

namespace takt::field {
namespace {

template <class BlockPins>
class StationBlock : public Block {
public:
    StationBlock(const NativeInstance& instance, const StationContext& context)
        : context_{context}, name_{instance.path} {
        pins_.locate(*instance.type);
    }

    void call(const Scan& scan) noexcept final {
        if (!pins_.enabled(scan.pins)) {
            wanted_.paused = true;
            pins_.set_eno(scan.pins, false);
            return;
        }

        wanted_ = pins_.read(scan.pins);
        const auto news = current_news();
        pins_.active.set(scan.pins, news.active);
        pins_.error.set(scan.pins, news.error != EndCode::none);
        pins_.error_code.set(scan.pins, static_cast<std::uint16_t>(news.error));
        pins_.clients.set(scan.pins, news.clients);
        pins_.requests.set(scan.pins, news.requests);
        pins_.exceptions.set(scan.pins, news.exceptions);
        pins_.set_eno(scan.pins, news.error == EndCode::none);
    }

    void before_scan(const Scan& /*scan*/) noexcept final { mail_.news.refresh(); }

    void after_scan(const Scan& /*scan*/) noexcept final {
        if (wanted_ != sent_) {
            sent_ = wanted_;
            mail_.settings.back() = wanted_;
            mail_.settings.publish();
        }
    }

    void start() final {
        if (auto* thread = context_.services.thread) {
            thread->call([this] {
                station_ = make_station(
                    {name_, BlockPins::type_name, context_.services, context_.image, mail_});
            });
        }
    }

    void retire() final {
        if (auto* thread = context_.services.thread) {
            thread->call([this] { station_.reset(); });
        }
    }

    void report(Status& status) const final {
        if (station_) {
            station_->report(status);
        }
    }

protected:
    virtual std::unique_ptr<Station> make_station(StationSetUp set_up) const = 0;

    /// Counted from 0, and beyond every link if none is wired.
    std::size_t link_index(const NativeInstance& instance) const {
        return static_cast<std::size_t>(pins_.link.get(instance.wiring.data())) - 1;
    }

    const StationContext& context() const { return context_; }

private:
    StationNews current_news() const noexcept {
        auto news = mail_.news.front();
        if (!wanted_.enabled || !wanted_.valid) {
            news.active = false;
            news.clients = 0;
            news.error = wanted_.enabled ? EndCode::bad_inputs : EndCode::none;
        } else if (context_.services.thread == nullptr) {
            news.active = true;
        }
        return news;
    }

    const StationContext context_;
    const std::string name_;
    BlockPins pins_;
    StationSettings wanted_;
    StationSettings sent_;
    StationMail mail_;
    std::unique_ptr<Station> station_;
};

class ModbusServer final : public StationBlock<ModbusServerPins> {
public:
    ModbusServer(const NativeInstance& instance, const Project& project,
                 const StationContext& context)
        : StationBlock{instance, context}, line_{line_of(instance, project)} {}

    bool suits(const NativeInstance& instance, const Project& project) const override {
        const auto line = line_of(instance, project);
        if (!line || !line_) {
            return !line && !line_;
        }
        return line->medium == line_->medium && line->mode == line_->mode;
    }

private:
    std::optional<LinkSettings> line_of(const NativeInstance& instance,
                                        const Project& project) const {
        const auto index = link_index(instance);
        return index < project.links.size() ? std::optional{project.links[index].settings}
                                            : std::nullopt;
    }

    std::unique_ptr<Station> make_station(StationSetUp set_up) const override {
        set_up.line = line_;
        return make_image_station(std::move(set_up));
    }

    const std::optional<LinkSettings> line_;
};

class ModbusGateway final : public StationBlock<ModbusGatewayPins> {
public:
    ModbusGateway(const NativeInstance& instance, const StationContext& context)
        : StationBlock{instance, context}, link_{link_of(instance)} {}

    bool suits(const NativeInstance& instance, const Project& /*project*/) const override {
        return link_of(instance) == link_;
    }

private:
    std::shared_ptr<io::Link> link_of(const NativeInstance& instance) const {
        const auto index = link_index(instance);
        return index < context().links.size() ? context().links[index] : nullptr;
    }

    std::unique_ptr<Station> make_station(StationSetUp set_up) const override {
        return link_ ? make_gateway_station(std::move(set_up), link_) : nullptr;
    }

    const std::shared_ptr<io::Link> link_;
};

} // namespace

std::shared_ptr<Block> make_modbus_server(const NativeInstance& instance, const Project& project,
                                          const StationContext& context) {
    return std::make_shared<ModbusServer>(instance, project, context);
}

std::shared_ptr<Block> make_modbus_gateway(const NativeInstance& instance,
                                           const StationContext& context) {
    return std::make_shared<ModbusGateway>(instance, context);
}

} // namespace takt::field
