#include "io/serial_port.hpp"

#include "base/descriptor.hpp"
#include "io/asio.hpp"

#include <asio/posix/basic_stream_descriptor.hpp>

#include <unistd.h>

namespace takt::io {

class SerialPort::State : public std::enable_shared_from_this<State> {
public:
    State(IoThread& thread, Opener opener, Events events)
        : watch_{thread.context()},
          timer_{thread},
          opener_{std::move(opener)},
          events_{std::move(events)} {}

    void open_after(Clock::duration delay) {
        timer_.after(delay, [self = shared_from_this()] { self->open(); });
    }

    void close() {
        timer_.cancel();
        if (is_open()) {
            watch_.release();
            release_serial_device(device_.get());
            device_ = Descriptor{};
        }
    }

    bool is_open() const { return static_cast<bool>(device_); }

    /// A failure is left for the read to find, which keeps the events out of this call.
    bool write(Octets bytes) {
        return is_open() && ::write(device_.get(), bytes.data(), bytes.size()) == std::ssize(bytes);
    }

    /// The kernel wakes whoever watches a descriptor, even with no read under way.
    void doze_until(Clock::time_point time) {
        watch_.release();
        timer_.at(time, [self = shared_from_this()] { self->listen(); });
    }

private:
    static constexpr std::chrono::milliseconds retry_period{250};

    void open() {
        const auto device = opener_();
        if (device.descriptor < 0) {
            fail(device.problem);
            return;
        }

        device_ = Descriptor{device.descriptor};
        if (listen()) {
            reported_cause_.clear();
            events_.opened(device.problem);
        }
    }

    bool listen() {
        asio::error_code error;
        watch_.assign(device_.get(), error); // NOLINT(bugprone-unused-return-value)
        if (error) {
            fail(error.message());
            return false;
        }
        read();
        return true;
    }

    void read() {
        watch_.async_read_some(asio::buffer(chunk_), [self = shared_from_this()](
                                                         asio::error_code error, std::size_t size) {
            if (self->is_open()) {
                self->on_read(error, size);
            }
        });
    }

    void on_read(asio::error_code error, std::size_t size) {
        if (error) {
            const bool is_gone = error == asio::error::eof || error.value() == EIO;
            fail(is_gone ? "the device was disconnected" : error.message());
            return;
        }

        events_.received(Octets{chunk_}.first(size));
        if (watch_.is_open()) {
            read();
        }
    }

    void fail(const std::string& cause) {
        close();
        open_after(retry_period);
        if (cause != reported_cause_) {
            reported_cause_ = cause;
            events_.lost(cause);
        }
    }

    Descriptor device_;
    asio::posix::basic_stream_descriptor<Executor> watch_; ///< Borrows `device_`, unless it dozes.
    Timer timer_;
    Opener opener_;
    Events events_;
    std::string reported_cause_;
    std::array<std::uint8_t, max_chunk> chunk_{};
};

SerialPort::SerialPort(IoThread& thread, Opener opener, Events events)
    : state_{std::make_shared<State>(thread, std::move(opener), std::move(events))} {
    state_->open_after({});
}

SerialPort::SerialPort(IoThread& thread, const SerialSettings& settings, Events events)
    : SerialPort{thread, [settings] { return open_serial_device(settings); }, std::move(events)} {}

SerialPort::~SerialPort() {
    state_->close();
}

bool SerialPort::is_open() const {
    return state_->is_open();
}

bool SerialPort::write(Octets bytes) {
    return state_->write(bytes);
}

void SerialPort::doze_until(Clock::time_point time) {
    state_->doze_until(time);
}

} // namespace takt::io
