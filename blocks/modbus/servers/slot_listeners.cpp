#include "modbus/servers/slot_listeners.hpp"

#include "base/log.hpp"
#include "modbus/protocol/server.hpp"
#include "modbus/servers/image_model.hpp"
#include "modbus/transport/tcp_server.hpp"

#include <fmt/core.h>

#include <utility>

namespace takt::modbus {
namespace {

constexpr FunctionSet cp2e_functions{FunctionCode::read_coils, FunctionCode::read_holding_registers,
                                     FunctionCode::write_single_register,
                                     FunctionCode::write_multiple_coils,
                                     FunctionCode::write_multiple_registers};

/// A port that is to close answers nothing meanwhile, so it can wait, and spare the wake-ups.
constexpr std::chrono::milliseconds closing_poll_period{50};

EndCode end_code_after(CloseReason why) {
    switch (why) {
    case CloseReason::reset:
        return EndCode::connection_reset;
    case CloseReason::timed_out:
        return EndCode::timed_out;
    case CloseReason::send_failed:
        return EndCode::broken_while_sending;
    default:
        return EndCode::none;
    }
}

} // namespace

class SlotListeners::Slot final : public Responder {
public:
    Slot(const Services& services, io::ProcessImage& image, SlotMailbox& mailbox)
        : services_{services},
          mailbox_{mailbox},
          model_{image, maps::cp2e},
          server_{model_, {.functions = cp2e_functions}} {}

    /// The order that it has carried out.
    const SlotCommand& order() const { return order_; }
    bool is_on(std::uint16_t port) const { return order_.port == port && is_open(); }
    bool is_open() const { return news_.state == SlotState::listening || client_; }
    const std::optional<Client>& client() const { return client_; }
    ServerCounts& counts() { return counts_; }

    bool has_new_order() {
        mailbox_.orders.refresh();
        return mailbox_.orders.front().number != order_.number;
    }

    void take_new_order() {
        order_ = mailbox_.orders.front();
        news_ = {order_.number, order_.port != 0 ? SlotState::opening : SlotState::closed};
        client_.reset();
        send_news();
    }

    /// A program that keeps trying is told of each failure once.
    void opened(EndCode failure, const std::string& problem = {}) {
        if (std::exchange(problem_, problem) != problem && !problem.empty()) {
            log::error(fmt::format("{}: {}", order_.owner.view(), problem));
        }

        news_.state = failure == EndCode::none ? SlotState::listening : SlotState::failed;
        news_.end_code = failure;
        send_news();
    }

    void connected(const Client& client) {
        ++counts_.connections;
        client_ = client;
        news_.state = SlotState::established;
        news_.client = client.endpoint;
        send_news();
    }

    void disconnected(CloseReason why) {
        counts_.dropped += why != CloseReason::closed ? 1 : 0;
        client_.reset();
        news_.state = SlotState::listening;
        if (const auto code = end_code_after(why); code != EndCode::none) {
            news_.end_code = code;
        }
        send_news();
    }

    std::optional<Pdu> answer(const Frame& request, ClientId) override {
        // The scan's word holds at once, though the socket is closed only at the next poll.
        if (has_new_order() || mailbox_.orders.front().paused) {
            return Pdu{};
        }

        const auto reply = server_.answer(request.pdu.bytes());
        ++counts_.requests;
        counts_.count_reply(reply);

        ++news_.requests;
        news_.end_code = EndCode::none;
        send_news();
        return reply;
    }

    void bad_frame() override { ++counts_.bad_frames; }

    void trace(bool sent, Bytes bytes) override {
        trace_served(services_, order_.owner.view(), Framing::tcp, sent, bytes);
    }

private:
    void send_news() {
        mailbox_.news.back() = news_;
        mailbox_.news.publish();
    }

    const Services& services_;
    SlotMailbox& mailbox_;
    ImageModel model_;
    Server server_;
    SlotCommand order_;
    SlotStatus news_;
    std::optional<Client> client_;
    ServerCounts counts_;
    std::string problem_;
};

/// One listening port, which slots may share.
class SlotListeners::Port final : public ClientHandler {
public:
    Port(SlotListeners& owner, std::uint16_t number)
        : server{*owner.services_.thread, Framing::tcp, *this},
          slots_{owner.slots_},
          number_{number} {}

    bool is_used() const {
        return std::ranges::any_of(slots_, [&](const auto& slot) { return slot->is_on(number_); });
    }

    Admission admit(const Client& client) override {
        for (const auto& slot : slots_) {
            if (slot->is_on(number_) && !slot->client()) {
                slot->connected(client);
                return {slot.get(), slot->order().keep_alive};
            }
        }
        return {};
    }

    void turned_away(const Client&) override {
        for (const auto& slot : slots_) {
            slot->counts().turned_away += slot->is_on(number_) ? 1 : 0;
        }
    }

    void disconnected(const Client& client, CloseReason why) override {
        for (const auto& slot : slots_) {
            if (slot->client() && slot->client()->id == client.id) {
                slot->disconnected(why);
            }
        }
    }

    TcpServer server;

private:
    const std::vector<std::unique_ptr<Slot>>& slots_;
    std::uint16_t number_;
};

SlotListeners::SlotListeners(const Services& services, io::ProcessImage& image, SlotMailboxes& mail)
    : services_{services}, timer_{*services.thread} {
    for (auto& mailbox : mail) {
        slots_.push_back(std::make_unique<Slot>(services, image, mailbox));
    }
    poll();
}

SlotListeners::~SlotListeners() = default;

void SlotListeners::set_block_count(std::size_t count) {
    block_count_ = count;
    poll();
}

void SlotListeners::report(std::size_t slot, ServerStatus& status) const {
    if (const auto& client = slots_[slot]->client()) {
        status.clients.push_back(to_string(client->endpoint));
    }
    status.counters = slots_[slot]->counts().list();
}

void SlotListeners::poll() {
    obey_orders();

    const auto open = std::ranges::count_if(slots_, &Slot::is_open);
    const bool may_open_more = std::cmp_less(open, block_count_);
    timer_.on_next_beat(may_open_more ? server_poll_period : closing_poll_period,
                        [this] { poll(); });
}

void SlotListeners::obey_orders() {
    for (const auto& slot : slots_) {
        if (!slot->has_new_order()) {
            continue;
        }

        close(*slot);
        if (slot->order().port != 0) {
            open(*slot);
        }
    }
    std::erase_if(ports_, [](const auto& entry) { return !entry.second->is_used(); });
}

void SlotListeners::close(Slot& slot) {
    const auto port = slot.order().port;
    if (slot.client()) {
        ports_.at(port)->server.disconnect(slot.client()->id);
    }
    if (slot.is_open()) {
        log::info(fmt::format("{}: closed port {}", slot.order().owner.view(), port));
    }
    slot.take_new_order();
}

void SlotListeners::open(Slot& slot) {
    const auto number = slot.order().port;
    const auto name = slot.order().owner.view();
    const auto& address = services_.options.listen;

    if (!ports_.contains(number)) {
        auto port = std::make_unique<Port>(*this, number);
        if (const auto error = port->server.listen(address, number)) {
            slot.opened(end_code_of(error), explain_listen_error(address, number, error));
            return;
        }
        port->server.start();
        ports_.emplace(number, std::move(port));
    }

    log::info(fmt::format("{}: listening on {}", name, listening_address(services_, number)));
    slot.opened(EndCode::none);
}

} // namespace takt::modbus
