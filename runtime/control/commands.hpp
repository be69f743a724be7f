// What each request on the control socket does. Any thread may call this.
#pragma once

#include "control/protocol.hpp"

namespace takt {
class Plc;
}

namespace takt::control {

/// Answers one line with another, whatever is in it. The log names `who` as the cause of a change.
std::string answer(Plc& plc, std::string_view request_line, std::string_view who);

} // namespace takt::control
