#include "tcp_device.hpp"

#include "modbus/protocol/master/requests.hpp"
#include "wire/hex.hpp"

namespace takt::test {

TcpDevice::TcpDevice() {
    thread_.call([this] {
        listener_.emplace(thread_, modbus::Framing::tcp,
                          static_cast<modbus::ClientHandler&>(*this));
        if (const auto error = listener_->listen("127.0.0.1", 0)) {
            throw std::system_error{error};
        }
        listener_->start();
        port_ = listener_->endpoint().port;
    });
}

TcpDevice::~TcpDevice() {
    thread_.call([this] { listener_.reset(); });
}

std::string TcpDevice::link(const std::string& timeout) const {
    return "<tcp name='Field' host='127.0.0.1' port='" + std::to_string(port_) + "' timeout='" +
           timeout + "'/>";
}

void TcpDevice::put(modbus::Table table, std::uint16_t address, std::string_view hex) {
    const auto data = from_hex(hex);
    const auto count =
        static_cast<std::uint16_t>(holds_bits(table) ? data.size() * 8 : data.size() / 2);
    thread_.call([&] { tables_.write({table, address, count}, data); });
}

std::uint16_t TcpDevice::item(modbus::Table table, std::uint16_t address) {
    std::uint16_t value = 0;
    thread_.call([&] { value = tables_[table][address]; });
    return value;
}

Requests TcpDevice::requests() {
    Requests copy;
    thread_.call([&] { copy = requests_; });
    return copy;
}

Requests TcpDevice::writes() {
    Requests copy;
    thread_.call([&] { copy = writes_; });
    return copy;
}

std::size_t TcpDevice::connections() {
    std::size_t count = 0;
    thread_.call([&] { count = connections_; });
    return count;
}

void TcpDevice::hang_up() {
    thread_.call([this] {
        for (const auto& client : listener_->clients()) {
            listener_->disconnect(client.id);
        }
    });
}

void TcpDevice::refuse_all(modbus::Exception exception) {
    thread_.call([&] { tables_.failure = exception; });
}

std::optional<modbus::Pdu> TcpDevice::answer(const modbus::Frame& request,
                                             modbus::ClientId /*client*/) {
    requests_.push_back(to_hex(request.pdu.bytes()));
    if (written_range(request.pdu)) {
        writes_.push_back(requests_.back());
    }
    return server_.answer(request.pdu.bytes());
}

modbus::ClientHandler::Admission TcpDevice::admit(const modbus::Client& /*client*/) {
    ++connections_;
    return {this};
}

} // namespace takt::test
