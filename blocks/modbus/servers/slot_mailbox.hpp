// What the scan thread and the I/O thread tell each other about the three sockets of ModTcpServer.
#pragma once

#include "io/ip_address.hpp"
#include "modbus/servers/serving.hpp"

namespace takt::modbus {

inline constexpr std::size_t slot_count = 3;

/// From the scan.
struct SlotCommand {
    std::uint32_t number = 0; ///< Rises with each opening and each closing.
    std::uint16_t port = 0;   ///< 0 closes.
    bool paused = false;      ///< Requests are dropped unanswered.
    std::chrono::seconds keep_alive{};
    FixedText owner;
};

enum class SlotState : std::uint8_t { closed, opening, listening, established, closing, failed };

/// From the I/O thread. It describes the result of one command.
struct SlotStatus {
    std::uint32_t command = 0;
    SlotState state = SlotState::closed;
    EndCode end_code = EndCode::none; ///< Of the latest failure, until the next request.
    std::uint16_t requests = 0;
    std::optional<io::Endpoint> client; ///< The latest client, even if it has disconnected.
};

struct SlotMailbox {
    TripleBuffer<SlotCommand> commands;
    TripleBuffer<SlotStatus> status;
};

using SlotMailboxes = std::array<SlotMailbox, slot_count>;

} // namespace takt::modbus
