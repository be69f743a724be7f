// Two pseudo-terminals with a cable between them, for two programs that each open a path.
#pragma once

#include "wire/peer.hpp"

#include <thread>

namespace takt::test {

class NullModem {
public:
    NullModem();

    const std::string& left() const { return ends_[0].path(); }
    const std::string& right() const { return ends_[1].path(); }

private:
    void relay(const std::stop_token& stop);

    std::array<PtyPeer, 2> ends_;
    std::jthread cable_;
};

} // namespace takt::test
