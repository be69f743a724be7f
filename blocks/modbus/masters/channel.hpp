// The hand-over between one master block and its poller: orders go out and reports come back, each
// through a triple buffer, so the scan thread never waits, allocates or wakes anything.
#pragma once

#include "base/triple_buffer.hpp"
#include "modbus/protocol/master/poller.hpp"
#include "modbus/transport/link.hpp"

namespace takt::modbus {

/// Why a block's inputs make no request: a literal with a `{}` for each number that it uses.
struct DeferredMessage {
    const char* format = nullptr;
    std::int64_t first = 0;
    std::int64_t second = 0;

    std::string text() const;
};

struct ChannelCommand {
    std::uint64_t link = 0; ///< Link::id
    PollCommand order;
    DeferredMessage complaint;
};

class Channel final : private Poller {
public:
    /// Every order has this many steps. `name` is for the log.
    Channel(std::string name, std::size_t steps);

    /// Scan thread.
    void assign(const ChannelCommand& assignment) noexcept;
    bool refresh_report() noexcept { return reports_.refresh(); }
    const PollResult& report() const noexcept { return reports_.front(); }

private:
    friend class Dispatcher;

    void publish(const PollResult& report) override;

    std::string name_;
    TripleBuffer<ChannelCommand> assignments_;
    TripleBuffer<PollResult> reports_;

    Link* link_ = nullptr;
    const char* last_complaint_ = nullptr;
    ErrorCode last_error_{};
    bool retired_ = false;

    /// Once retired: those that have claimed its outputs but are yet to write them. If the PLC
    /// stops before they do, these safe values are still its to send.
    std::vector<std::shared_ptr<Channel>> successors_;
    std::vector<Pdu> pending_safe_values_;
};

} // namespace takt::modbus
