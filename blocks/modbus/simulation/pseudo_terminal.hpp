// A pseudo-terminal: a serial port whose far end is a descriptor of ours. One thread at a time.
#pragma once

#include <string>

namespace takt::modbus {

class PseudoTerminal {
public:
    /// Throws std::system_error if the system has none to give.
    PseudoTerminal();
    PseudoTerminal(const PseudoTerminal&) = delete;
    PseudoTerminal& operator=(const PseudoTerminal&) = delete;
    ~PseudoTerminal();

    /// The port, such as /dev/pts/3. It may be opened and closed any number of times.
    const std::string& path() const { return path_; }

    /// The far end, which does not block. This object still owns it.
    int descriptor() const { return far_end_; }

private:
    int far_end_ = -1;
    int port_ = -1; ///< While nobody has the port open, the far end reads only errors.
    std::string path_;
};

} // namespace takt::modbus
