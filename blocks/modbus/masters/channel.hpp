// The hand-over between one master block and its poller: orders go out and reports come back, each
// through a triple buffer, so the scan thread never waits, allocates or wakes anything.
#pragma once

#include "base/triple_buffer.hpp"
#include "modbus/protocol/master/poller.hpp"
#include "modbus/transport/link.hpp"

namespace takt::io {

/// Why a block's inputs make no request: a literal with a `{}` for each number that it uses.
struct Complaint {
    const char* format = nullptr;
    std::int64_t first = 0;
    std::int64_t second = 0;

    std::string text() const;
};

struct Assignment {
    std::uint64_t link = 0; ///< Link::id
    modbus::Order order;
    Complaint complaint;
};

class Channel final : private modbus::Poller {
public:
    /// Every order has this many steps. `name` is for the log.
    Channel(std::string name, std::size_t steps);

    /// Scan thread.
    void assign(const Assignment& assignment) noexcept;
    bool refresh_report() noexcept { return reports_.refresh(); }
    const modbus::Report& report() const noexcept { return reports_.front(); }

private:
    friend class Dispatcher;

    void publish(const modbus::Report& report) override;

    std::string name_;
    TripleBuffer<Assignment> assignments_;
    TripleBuffer<modbus::Report> reports_;

    Link* link_ = nullptr;
    const char* last_complaint_ = nullptr;
    modbus::ErrorCode last_error_{};
    bool retired_ = false;

    /// Once retired: those that have claimed its outputs but are yet to write them. If the PLC
    /// stops before they do, these safe values are still its to send.
    std::vector<std::shared_ptr<Channel>> heirs_;
    std::vector<modbus::Pdu> bequest_;
};

} // namespace takt::io
