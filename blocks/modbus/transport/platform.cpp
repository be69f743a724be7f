#include "modbus/transport/platform.hpp"

#include "io/serial_port.hpp"
#include "io/tcp_client.hpp"

#include <thread>

namespace takt::modbus {
namespace {

class RealTimer final : public Platform::Timer {
public:
    explicit RealTimer(io::IoThread& thread) : timer_{thread} {}

    void at(Time time, std::function<void()> job) override { timer_.at(time, std::move(job)); }
    void cancel() override { timer_.cancel(); }

private:
    io::Timer timer_;
};

class RealSerialPort final : public Platform::Port {
public:
    RealSerialPort(io::IoThread& thread, const SerialSettings& settings, io::PortEvents events)
        : port_{thread, settings, std::move(events)} {}

    void write(Bytes bytes) override { port_.write(bytes); }
    void doze_until(Time time) override { port_.doze_until(time); }

private:
    io::SerialPort port_;
};

class RealTcpPort final : public Platform::Port {
public:
    RealTcpPort(io::IoThread& thread, const TcpSettings& settings, io::PortEvents events)
        : client_{thread, settings, std::move(events)} {}

    void write(Bytes bytes) override { client_.write(bytes); }
    void connect(Duration timeout) override { client_.connect(timeout); }

private:
    io::TcpClient client_;
};

class RealPlatform final : public Platform {
public:
    explicit RealPlatform(io::IoThread& thread) : thread_{thread} {}

    Time now() const override { return io::Clock::now(); }
    std::unique_ptr<Timer> make_timer() override { return std::make_unique<RealTimer>(thread_); }

    std::unique_ptr<Port> make_port(const Medium& medium, io::PortEvents events) override {
        if (const auto* serial = std::get_if<SerialSettings>(&medium)) {
            return std::make_unique<RealSerialPort>(thread_, *serial, std::move(events));
        }
        return std::make_unique<RealTcpPort>(thread_, std::get<TcpSettings>(medium),
                                             std::move(events));
    }

    void call(const std::function<void()>& job) override { thread_.call(job); }
    void sleep_for(Duration duration) override { std::this_thread::sleep_for(duration); }

private:
    io::IoThread& thread_;
};

} // namespace

std::shared_ptr<Platform> make_platform(io::IoThread& thread) {
    return std::make_shared<RealPlatform>(thread);
}

} // namespace takt::modbus
