#include "virtual_field.hpp"

#include <algorithm>
#include <stdexcept>

namespace takt::test {

class VirtualField::VirtualTimer final : public Timer {
public:
    explicit VirtualTimer(VirtualField& field) : field_{field} {}

    void at(modbus::Time time, std::function<void()> job) override {
        cancel();
        field_.schedule(time, [setting = std::weak_ptr{setting_}, job = std::move(job)] {
            if (!setting.expired()) {
                job();
            }
        });
    }

    void cancel() override { setting_ = std::make_shared<char>(); }

private:
    VirtualField& field_;
    std::shared_ptr<char> setting_;
};

class VirtualField::VirtualPort final : public Port {
public:
    VirtualPort(VirtualField& field, bool is_socket, io::PortEvents events)
        : field_{field}, is_socket_{is_socket}, events_{std::move(events)} {
        if (!is_socket_) {
            later(0ms, [this] { open(); });
        }
    }

    ~VirtualPort() override { close(); }

    void connect(modbus::Duration /*timeout*/) override {
        close();
        const auto* slow = field_.active(LinkFault::Kind::slow_to_connect);
        later(slow ? slow->until - field_.now_ : 1ms, [this] { open(); });
    }

    void write(modbus::Bytes bytes) override {
        const auto framing = field_.framing_;
        const auto request = framing == modbus::Framing::rtu
                                 ? modbus::decode_whole_rtu(bytes).frame
                                 : decode(framing, modbus::Direction::request, bytes).frame;
        field_.on_send(request);
        last_traffic_ = field_.now_;

        if (hang() != nullptr) {
            held_.push_back(request);
        } else if (is_open_ && !is_closing_ && !field_.active(LinkFault::Kind::down)) {
            answer(request);
        }
    }

private:
    /// The job is dropped if the connection ends first.
    void later(modbus::Duration delay, std::function<void()> job) {
        field_.schedule(field_.now_ + delay, [alive = std::weak_ptr{alive_}, job = std::move(job)] {
            if (!alive.expired()) {
                job();
            }
        });
    }

    const LinkFault* hang() const {
        const auto found = std::ranges::find_if(field_.faults, [&](const LinkFault& fault) {
            return fault.kind == LinkFault::Kind::hangs && is_socket_ && opened_at_ <= fault.from &&
                   fault.from <= field_.now_;
        });
        return found != field_.faults.end() ? &*found : nullptr;
    }

    void open() {
        if (field_.active(LinkFault::Kind::down) || field_.now_ < refuses_until_) {
            lose();
            return;
        }

        ++field_.connections;
        is_open_ = true;
        opened_at_ = last_traffic_ = field_.now_;
        watch();
        events_.opened({});
    }

    void watch() {
        later(50ms, [this] {
            const auto* idle =
                is_socket_ ? field_.active(LinkFault::Kind::closes_when_idle) : nullptr;
            const bool is_idle = idle && field_.now_ - last_traffic_ > idle->delay;
            is_idle || field_.active(LinkFault::Kind::down) ? lose() : watch();
        });
    }

    void answer(const modbus::Frame& request) {
        const auto* closing =
            is_socket_ ? field_.active(LinkFault::Kind::closes_after_reply) : nullptr;
        for (const auto& [at, pdu] : field_.unit(request.unit).answer(request.pdu, field_.now_)) {
            // Without transaction ids, a device must send its replies in order.
            auto& last = last_reply_[request.unit];
            last = field_.framing_ == modbus::Framing::tcp ? at : std::max(at, last + 1ms);

            const auto frame = encode(field_.framing_, {request.transaction, request.unit, pdu});
            if (!pdu.empty()) {
                later(last - field_.now_,
                      [this, frame,
                       closing = closing ? std::optional{closing->delay} : std::nullopt] {
                          if (closing) {
                              close_soon(*closing);
                          }
                          events_.received(frame.bytes());
                      });
            } else if (is_socket_) {
                later(last - field_.now_, [this] { lose(); });
            }
        }
    }

    void close_soon(modbus::Duration refusal) {
        is_closing_ = true;
        refuses_until_ = field_.now_ + refusal;
        later(2ms, [this] { lose(); });
    }

    void lose() {
        close();
        if (!is_socket_) {
            later(250ms, [this] { open(); });
        }
        events_.lost("it is gone");
    }

    void close() {
        if (const auto* fault = hang(); fault && fault->delay > 0ms) {
            field_.schedule(field_.now_ + fault->delay, [&field = field_, held = held_] {
                for (const auto& request : held) {
                    field.unit(request.unit).answer(request.pdu, field.now_);
                }
            });
        }
        held_.clear();
        is_open_ = is_closing_ = false;
        alive_ = std::make_shared<char>();
    }

    VirtualField& field_;
    bool is_socket_;
    io::PortEvents events_;
    std::shared_ptr<char> alive_ = std::make_shared<char>();
    bool is_open_ = false;
    bool is_closing_ = false;
    modbus::Time opened_at_ = modbus::never;
    modbus::Time last_traffic_;
    modbus::Time refuses_until_;
    std::map<std::uint8_t, modbus::Time> last_reply_;
    std::vector<modbus::Frame> held_;
};

std::unique_ptr<modbus::Platform::Timer> VirtualField::make_timer() {
    return std::make_unique<VirtualTimer>(*this);
}

std::unique_ptr<modbus::Platform::Port> VirtualField::make_port(const modbus::Medium& medium,
                                                                io::PortEvents events) {
    return std::make_unique<VirtualPort>(*this, std::holds_alternative<TcpSettings>(medium),
                                         std::move(events));
}

void VirtualField::sleep_for(modbus::Duration duration) {
    constexpr int most_events_at_once = 10'000;

    const auto end = now_ + duration;
    for (int count = 0; !events_.empty() && events_.begin()->first <= end; ++count) {
        auto event = events_.extract(events_.begin());
        count = event.key() > now_ ? 0 : count;
        if (count > most_events_at_once) {
            throw std::logic_error{"the master is spinning"};
        }
        now_ = std::max(now_, event.key());
        event.mapped()();
    }
    now_ = end;
}

void VirtualField::schedule(modbus::Time time, std::function<void()> job) {
    events_.emplace(std::max(time, now_), std::move(job));
}

const LinkFault* VirtualField::active(LinkFault::Kind kind) const {
    const auto found = std::ranges::find_if(faults, [&](const LinkFault& fault) {
        return fault.kind == kind && fault.from <= now_ && now_ < fault.until;
    });
    return found != faults.end() ? &*found : nullptr;
}

} // namespace takt::test
