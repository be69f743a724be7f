#include "io/serial_port.hpp"

#include "io/asio.hpp"

#include <asio/posix/basic_stream_descriptor.hpp>

#include <unistd.h>

namespace takt::io {

class SerialPort::State : public std::enable_shared_from_this<State> {
public:
    State(IoThread& thread, Opener opener, Events events)
        : descriptor_{thread.context()},
          retry_{thread},
          opener_{std::move(opener)},
          events_{std::move(events)} {}

    void open_after(Clock::duration delay) {
        retry_.after(delay, [self = shared_from_this()] { self->open(); });
    }

    void close() {
        retry_.cancel();
        if (is_open()) {
            release_serial_device(descriptor_.native_handle());
            asio::error_code ignored;
            descriptor_.close(ignored); // NOLINT(bugprone-unused-return-value)
        }
    }

    bool is_open() const { return descriptor_.is_open(); }

    /// A failure is left for the read to find, which keeps the events out of this call.
    bool write(modbus::Bytes bytes) {
        return is_open() && ::write(descriptor_.native_handle(), bytes.data(), bytes.size()) ==
                                static_cast<ssize_t>(bytes.size());
    }

private:
    static constexpr std::chrono::milliseconds retry_period{250};

    void open() {
        const auto device = opener_();
        if (device.descriptor < 0) {
            fail(device.problem);
            return;
        }

        asio::error_code error;
        descriptor_.assign(device.descriptor, error); // NOLINT(bugprone-unused-return-value)
        if (error) {
            ::close(device.descriptor);
            fail(error.message());
            return;
        }

        reported_cause_.clear();
        read();
        events_.opened(device.problem);
    }

    void read() {
        descriptor_.async_read_some(
            asio::buffer(chunk_),
            [self = shared_from_this()](asio::error_code error, std::size_t size) {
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

        events_.received(modbus::Bytes{chunk_}.first(size));
        if (is_open()) {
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

    asio::posix::basic_stream_descriptor<Executor> descriptor_;
    Timer retry_;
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

bool SerialPort::write(modbus::Bytes bytes) {
    return state_->write(bytes);
}

} // namespace takt::io
