#include "modbus/simulation/simulator.hpp"

#include "base/log.hpp"
#include "modbus/transport/frame_log.hpp"

#include <fcntl.h>
#include <unistd.h>
#include <utility>

namespace takt::modbus {
namespace {

constexpr const char* loopback = "127.0.0.1";
constexpr std::size_t pieces_of_split_reply = 3;

/// Timers are no finer than this, so a fast line is paced several characters at a time.
constexpr std::chrono::microseconds finest_pace{500};

/// Bounds the memory used when a master floods a slow line. Further replies are dropped.
constexpr std::size_t most_pieces_waiting = 20'000;

bool is_pseudo_terminal_port(int descriptor) {
    std::array<char, 64> name{};
    return ::ttyname_r(descriptor, name.data(), name.size()) == 0 &&
           std::string_view{name.data()}.starts_with("/dev/pts/");
}

} // namespace

Simulator::Simulator(io::IoThread& thread, Settings settings)
    : thread_{thread},
      settings_{std::move(settings)},
      rules_{line_rules(settings_.link)},
      random_{settings_.misbehaviour.seed},
      timer_{thread} {
    // From a small seed the first numbers are small too, so every fault would occur at once.
    random_.discard(4);
}

void Simulator::set_units(const std::map<std::uint8_t, DeviceKind>& units,
                          std::optional<DeviceKind> others) {
    others_ = std::move(others);

    std::erase_if(devices_, [&](const auto& entry) {
        const auto wanted = units.find(entry.first);
        const auto* kind = wanted != units.end() ? &wanted->second : others_ ? &*others_ : nullptr;
        return kind == nullptr || *kind != entry.second.kind();
    });
    for (const auto& [unit, kind] : units) {
        devices_.try_emplace(unit, kind);
    }
}

SimulatedDevice* Simulator::device(std::uint8_t unit) {
    const auto found = others_ ? devices_.try_emplace(unit, *others_).first : devices_.find(unit);
    return found != devices_.end() ? &found->second : nullptr;
}

void Simulator::serve() {
    if (const auto* tcp = std::get_if<TcpSettings>(&settings_.link.medium)) {
        serve_tcp(tcp->host, tcp->port);
        return;
    }

    const auto& serial = std::get<SerialSettings>(settings_.link.medium);
    const auto trial = io::open_serial_device(serial);
    if (trial.descriptor < 0) {
        throw std::runtime_error{"cannot open " + serial.device + ": " + trial.problem};
    }
    if (!is_pseudo_terminal_port(trial.descriptor)) {
        rules_.character = {};
    }
    io::release_serial_device(trial.descriptor);

    // The trial stays open until the port has been opened again, or its far end would see a
    // hang-up.
    serve_serial([serial, first = trial.descriptor]() mutable {
        auto opened = io::open_serial_device(serial);
        if (first >= 0) {
            ::close(std::exchange(first, -1));
        }
        return opened;
    });
}

Medium Simulator::serve_stand_in() {
    if (std::holds_alternative<TcpSettings>(settings_.link.medium)) {
        if (!tcp_) {
            serve_tcp(loopback, 0);
        }
        return TcpSettings{loopback, tcp_->endpoint().port};
    }

    if (!terminal_) {
        const int far_end = terminal_.emplace().descriptor();
        serve_serial([far_end] { return io::OpenedDevice{::fcntl(far_end, F_DUPFD_CLOEXEC, 0)}; });
    }

    auto port = std::get<SerialSettings>(settings_.link.medium);
    port.device = terminal_->path();
    port.rs485 = false;
    return port;
}

void Simulator::serve_serial(io::SerialPort::Opener opener) {
    auto line = std::get<SerialSettings>(settings_.link.medium);
    line.echo = false;
    serial_.emplace(thread_, line, rules_.framing, static_cast<SerialResponder&>(*this),
                    std::move(opener));
}

void Simulator::serve_tcp(const std::string& address, std::uint16_t port) {
    tcp_.emplace(thread_, rules_.framing, static_cast<ClientHandler&>(*this));
    if (const auto error = tcp_->listen(address, port)) {
        tcp_.reset();
        throw std::runtime_error{explain_listen_error(address, port, error)};
    }
    tcp_->start();
}

bool Simulator::serves(std::uint8_t unit) const {
    return others_ || devices_.contains(unit);
}

std::optional<Pdu> Simulator::answer(const Frame& request, ClientId client) {
    const auto now = io::Clock::now();
    if (rules_.is_broadcast(request.unit)) {
        for (auto& [unit, each] : devices_) {
            each.answer(request.pdu, Addressing::broadcast, now - started_);
        }
        return Pdu{};
    }

    // On Modbus TCP, units 0 and 255 mean the device that has the IP address.
    auto* addressed = device(request.unit);
    if (addressed == nullptr && rules_.framing == Framing::tcp && !devices_.empty() &&
        (request.unit == 0 || request.unit == 255)) {
        addressed = &devices_.begin()->second;
    }

    const auto reply = addressed != nullptr
                           ? addressed->answer(request.pdu, Addressing::unicast, now - started_)
                           : Pdu{};
    if (reply.empty() || happens(settings_.misbehaviour.drop) ||
        outgoing_.size() > most_pieces_waiting) {
        return Pdu{};
    }

    // The request arrived instantly, so add the time that it would take on the wire.
    const auto bytes =
        inject_faults(encode(rules_.framing, {request.transaction, request.unit, reply}).bytes());
    const auto wait =
        rules_.wire_time(request.pdu.size()) + rules_.gap + settings_.misbehaviour.delay;
    schedule(client, bytes, now + wait);
    if (serial_) {
        trace(true, bytes);
    }
    return std::nullopt;
}

bool Simulator::happens(double share) {
    return std::bernoulli_distribution{share}(random_);
}

std::vector<std::uint8_t> Simulator::inject_faults(Bytes frame) {
    std::vector<std::uint8_t> bytes{frame.begin(), frame.end()};

    if (happens(settings_.misbehaviour.corrupt)) {
        // TCP's own checksum keeps data whole, so there the damage is to the function code.
        const auto function_at = frame_size(Framing::tcp, 0);
        const auto index = rules_.framing == Framing::tcp ? function_at : random_() % bytes.size();
        bytes[index] ^= static_cast<std::uint8_t>(1U << (random_() % 4));
    }
    if (happens(settings_.misbehaviour.noise)) {
        bytes.insert(bytes.begin(), happens(0.5) ? 0x00 : 0xFF);
        bytes.push_back(happens(0.5) ? 0x00 : 0xFF);
    }
    return bytes;
}

void Simulator::schedule(ClientId client, Bytes bytes, Time start) {
    const auto split = settings_.misbehaviour.split;
    auto step = bytes.size();
    if (split.count() > 0) {
        step = (bytes.size() + pieces_of_split_reply - 1) / pieces_of_split_reply;
    } else if (rules_.character.count() > 0) {
        step = std::max(settings_.burst, static_cast<std::size_t>(finest_pace / rules_.character));
    }

    // A line carries one reply at a time. Each piece leaves when its last character would arrive.
    auto time = serial_ && !outgoing_.empty()
                    ? std::max(start, outgoing_.rbegin()->first + rules_.gap)
                    : start;
    while (!bytes.empty()) {
        const auto piece = bytes.first(std::min(step, bytes.size()));
        bytes = bytes.subspan(piece.size());
        time += rules_.character * static_cast<Duration::rep>(piece.size());
        outgoing_.emplace(time, Piece{client, {piece.begin(), piece.end()}, bytes.empty()});
        time += split;
    }
    timer_.at(outgoing_.begin()->first, [this] { send_due(); });
}

void Simulator::send_due() {
    const auto now = io::Clock::now();
    while (!outgoing_.empty() && outgoing_.begin()->first <= now) {
        const auto piece = std::move(outgoing_.extract(outgoing_.begin()).mapped());
        if (serial_) {
            serial_->send(piece.bytes);
        } else if (piece.is_last) {
            tcp_->finish(piece.client, piece.bytes);
        } else {
            tcp_->send_part(piece.client, piece.bytes);
        }
    }

    if (!outgoing_.empty()) {
        timer_.at(outgoing_.begin()->first, [this] { send_due(); });
    }
}

void Simulator::trace(bool sent, Bytes bytes) {
    if (!sent && rules_.echo) {
        serial_->send(bytes);
    }
    if (settings_.frames != nullptr) {
        const auto direction = sent ? Direction::reply : Direction::request;
        settings_.frames->record(settings_.link.name, sent, rules_.framing, direction, bytes);
    }
}

void Simulator::lost(const std::string& cause) {
    log::warning(settings_.link.name + ": " + cause);
}

} // namespace takt::modbus
