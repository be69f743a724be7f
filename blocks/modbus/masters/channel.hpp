// The hand-over between one master block and its poller: commands go out and results come back,
// each through a triple buffer, so the scan thread never waits, allocates or wakes anything.
#pragma once

#include "base/triple_buffer.hpp"
#include "modbus/protocol/master/poller.hpp"

#include <functional>
#include <string>

namespace takt::modbus {

/// A message that the scan thread can make without allocating: a literal with a `{}` for each
/// number that it uses.
struct DeferredMessage {
    const char* format = nullptr;
    std::int64_t first = 0;
    std::int64_t second = 0;

    std::string text() const;
};

struct ChannelCommand {
    std::uint64_t link = 0; ///< Link::id
    PollCommand poll;
    DeferredMessage pin_error; ///< Why the block's inputs make no request.
};

class Link;

class Channel final : private Poller {
public:
    /// Every command has this many steps. `name` is the block's, for the log.
    Channel(std::string name, std::size_t steps);

    /// Scan thread.
    void send(const ChannelCommand& command) noexcept;
    bool refresh_result() noexcept { return results_.refresh(); }
    const PollResult& result() const noexcept { return results_.front(); }

private:
    friend class Dispatcher;

    std::string_view name() const override { return name_; }
    void publish(const PollResult& result) override;
    void note_write(const PollStep& step, WriteEvent event) override { on_write_(step, event); }

    std::string name_;
    TripleBuffer<ChannelCommand> commands_;
    TripleBuffer<PollResult> results_;

    // The I/O thread's.
    Link* link_ = nullptr;
    std::function<void(const PollStep&, WriteEvent)> on_write_;
    const char* logged_pin_error_ = nullptr;
    ErrorCode logged_error_{};
};

} // namespace takt::modbus
