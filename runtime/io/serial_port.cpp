#include "io/serial_port.hpp"

#include "base/descriptor.hpp"
#include "io/asio.hpp"
#include "io/background.hpp"

#include <asio/posix/basic_stream_descriptor.hpp>

#include <unistd.h>

#include <optional>

namespace takt::io {

class SerialPort::State : public std::enable_shared_from_this<State> {
public:
    State(IoThread& thread, SerialSettings settings, PortEvents events, Opener opener)
        : thread_{thread},
          watch_{thread.context()},
          timer_{thread},
          settings_{std::move(settings)},
          opener_{std::move(opener)},
          events_{std::move(events)} {}

    void open_after(Clock::duration delay) {
        timer_.after(delay, [self = shared_from_this()] { self->open(); });
    }

    void close() {
        timer_.cancel();
        opening_.reset();
        if (is_open()) {
            watch_.release();
            close_in_background(std::move(device_));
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
    static constexpr std::chrono::seconds longest_opening{2};

    /// A device that has been opened in the background. It is closed unless it is taken.
    struct Offer {
        explicit Offer(OpenedDevice opened)
            : device{opened.descriptor}, problem{std::move(opened.problem)} {}
        ~Offer() { close_in_background(std::move(device)); }

        Descriptor device;
        std::string problem;
    };

    /// Another port may open the device as soon as this returns.
    static void close_in_background(Descriptor device) {
        if (device) {
            release_serial_device(device.get());
            run_detached([last = std::make_shared<Descriptor>(std::move(device))] {});
        }
    }

    void open() {
        if (opener_) {
            Offer offer{opener_()};
            take(offer);
            return;
        }

        timer_.after(longest_opening, [self = shared_from_this()] {
            self->report_loss("its driver does not finish opening it");
        });
        opening_.emplace(thread_, [this, settings = settings_] {
            const auto offer = std::make_shared<Offer>(open_serial_device(settings));
            return [this, offer] { shared_from_this()->take(*offer); };
        });
    }

    void take(Offer& offer) {
        timer_.cancel();
        opening_.reset();
        if (!offer.device) {
            fail(offer.problem);
            return;
        }

        device_ = std::move(offer.device);
        if (listen()) {
            reported_cause_.clear();
            events_.opened(offer.problem);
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
        report_loss(cause);
    }

    void report_loss(const std::string& cause) {
        if (cause != reported_cause_) {
            reported_cause_ = cause;
            events_.lost(cause);
        }
    }

    IoThread& thread_;
    std::optional<BackgroundCall> opening_;
    Descriptor device_;
    asio::posix::basic_stream_descriptor<Executor> watch_; ///< Borrows `device_`, unless it dozes.
    Timer timer_;
    SerialSettings settings_;
    Opener opener_;
    PortEvents events_;
    std::string reported_cause_;
    std::array<std::uint8_t, PortEvents::max_chunk> chunk_{};
};

SerialPort::SerialPort(IoThread& thread, const SerialSettings& settings, PortEvents events,
                       Opener opener)
    : state_{std::make_shared<State>(thread, settings, std::move(events), std::move(opener))} {
    state_->open_after({});
}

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
