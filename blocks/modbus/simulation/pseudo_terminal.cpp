#include "modbus/simulation/pseudo_terminal.hpp"

#include <array>
#include <cstdlib>
#include <fcntl.h>
#include <system_error>
#include <termios.h>
#include <unistd.h>

namespace takt::modbus {

PseudoTerminal::PseudoTerminal() {
    constexpr int flags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;
    std::array<char, 64> name{};

    far_end_ = ::posix_openpt(flags);
    if (far_end_ >= 0 && ::unlockpt(far_end_) == 0 &&
        ::ptsname_r(far_end_, name.data(), name.size()) == 0) {
        port_ = ::open(name.data(), flags);
    }
    if (port_ < 0) {
        const int error = errno;
        ::close(far_end_);
        throw std::system_error{error, std::generic_category(), "cannot make a pseudo-terminal"};
    }
    path_ = name.data();

    termios line{};
    ::tcgetattr(port_, &line);
    ::cfmakeraw(&line);
    ::tcsetattr(port_, TCSANOW, &line);
}

PseudoTerminal::~PseudoTerminal() {
    ::close(port_);
    ::close(far_end_);
}

} // namespace takt::modbus
