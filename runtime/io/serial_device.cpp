#include "io/serial_device.hpp"

#include <fmt/core.h>

// The kernel's own termios takes any baud rate. It clashes with the C library's, which Asio
// includes, so this file is kept out of unity builds.
#include <asm/termbits.h>
#include <fcntl.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <system_error>

namespace takt::io {
namespace {

constexpr const char* in_use = "another link or program is using it";

std::string last_error() {
    return std::generic_category().message(errno);
}

std::string why_not_opened() {
    switch (errno) {
    case EBUSY:
        return in_use;
    case EACCES:
        return "permission denied; add this user to the device's group, usually 'dialout'";
    default:
        return last_error();
    }
}

bool is_pseudo_terminal(int descriptor) {
    struct stat status{};
    return ::fstat(descriptor, &status) == 0 &&
           major(status.st_rdev) - UNIX98_PTY_SLAVE_MAJOR < UNIX98_PTY_MAJOR_COUNT;
}

tcflag_t character_format(const SerialSettings& settings) {
    tcflag_t flags = settings.data_bits == 7 ? CS7 : CS8;
    flags |= settings.stop_bits == 2 ? CSTOPB : 0;
    flags |= settings.parity != Parity::none ? PARENB : 0;
    flags |= settings.parity == Parity::odd ? PARODD : 0;
    return flags;
}

/// Programs that share the device through the C library understand only the named rates.
tcflag_t speed_flag(unsigned baud) {
    constexpr std::pair<unsigned, tcflag_t> named[] = {
        {1200, B1200},   {2400, B2400},   {4800, B4800},   {9600, B9600},
        {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200}};
    for (const auto& [rate, flag] : named) {
        if (rate == baud) {
            return flag;
        }
    }
    return BOTHER;
}

/// What went wrong, or "".
std::string set_up_line(int descriptor, const SerialSettings& settings) {
    termios2 line{};
    if (::ioctl(descriptor, TCGETS2, &line) != 0) {
        return "it is not a serial port";
    }

    // A character with bad parity reads as 0, which keeps its frame's length and breaks its
    // checksum.
    line.c_iflag = IGNBRK | (settings.parity != Parity::none ? INPCK : 0);
    line.c_oflag = 0;
    line.c_lflag = 0;
    line.c_cflag = CREAD | CLOCAL | speed_flag(settings.baud) | character_format(settings);
    line.c_ispeed = settings.baud;
    line.c_ospeed = settings.baud;
    line.c_cc[VMIN] = 1;
    line.c_cc[VTIME] = 0;
    if (::ioctl(descriptor, TCSETS2, &line) != 0 || ::ioctl(descriptor, TCGETS2, &line) != 0) {
        return fmt::format("it cannot be set up: {}", last_error());
    }

    // A driver quietly picks the nearest that it can do. A pseudo-terminal has no line to get
    // wrong.
    if (is_pseudo_terminal(descriptor)) {
        return {};
    }
    if ((line.c_cflag & (CSIZE | CSTOPB | PARENB | PARODD)) != character_format(settings)) {
        return "it does not support this parity, or this number of data or stop bits";
    }
    const auto error =
        std::max(line.c_ospeed, settings.baud) - std::min(line.c_ospeed, settings.baud);
    if (error > settings.baud / 25) {
        return fmt::format("it offers {} baud in place of {}", line.c_ospeed, settings.baud);
    }
    return {};
}

std::string request_rs485(int descriptor) {
    // Reading first keeps the delays and the polarity that the board has configured.
    serial_rs485 mode{};
    if (::ioctl(descriptor, TIOCGRS485, &mode) == 0) {
        mode.flags |= SER_RS485_ENABLED;
        if ((mode.flags & SER_RS485_RTS_AFTER_SEND) == 0) {
            mode.flags |= SER_RS485_RTS_ON_SEND;
        }
        if (::ioctl(descriptor, TIOCSRS485, &mode) == 0) {
            return {};
        }
    }
    return fmt::format("the driver refused RS-485 mode ({}); an adapter that switches direction "
                       "by itself needs no rs485=\"true\"",
                       last_error());
}

/// USB adapters otherwise hold received bytes back for 16 ms. Many drivers have no such setting.
void request_low_latency(int descriptor) {
    serial_struct serial{};
    if (::ioctl(descriptor, TIOCGSERIAL, &serial) == 0) {
        serial.flags |= ASYNC_LOW_LATENCY;
        ::ioctl(descriptor, TIOCSSERIAL, &serial);
    }
}

} // namespace

OpenedDevice open_serial_device(const SerialSettings& settings) {
    const int descriptor =
        ::open(settings.device.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return {-1, why_not_opened()};
    }

    // TIOCEXCL stops every program but root's, and the lock stops those of root's that ask.
    const bool locked = ::flock(descriptor, LOCK_EX | LOCK_NB) == 0;
    if (auto problem = locked ? set_up_line(descriptor, settings) : in_use; !problem.empty()) {
        ::close(descriptor);
        return {-1, std::move(problem)};
    }
    ::ioctl(descriptor, TIOCEXCL);

    request_low_latency(descriptor);
    ::ioctl(descriptor, TCFLSH, TCIFLUSH);
    return {descriptor, settings.rs485 ? request_rs485(descriptor) : ""};
}

void release_serial_device(int descriptor) {
    if (!is_pseudo_terminal(descriptor)) {
        ::ioctl(descriptor, TCFLSH, TCOFLUSH);
    }
    ::ioctl(descriptor, TIOCNXCL);
    ::flock(descriptor, LOCK_UN);
}

std::chrono::nanoseconds frame_gap(const SerialSettings& settings) {
    using namespace std::chrono_literals;
    constexpr std::chrono::nanoseconds at_one_baud = 38'500ms; // 3.5 characters of 11 bits.
    return settings.baud > 19200 ? 1750us : at_one_baud / std::max(settings.baud, 1U);
}

} // namespace takt::io
