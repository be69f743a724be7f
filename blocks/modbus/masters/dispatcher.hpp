// Carries the commands of all master blocks to their links, and has their outputs made safe when
// they stop. It looks for commands on a timer, since the scan thread may not wake it. I/O thread
// only.
#pragma once

#include "base/counter.hpp"
#include "modbus/masters/channel.hpp"
#include "modbus/masters/output_ledger.hpp"

namespace takt::modbus {

class Dispatcher {
public:
    /// `heartbeat` rises with each look for commands. Both must outlive it.
    Dispatcher(Platform& platform, Counter& heartbeat);

    /// Closes every link.
    ~Dispatcher();

    /// Completes a change of program. The links that are no longer among `links` close once their
    /// safe values have been delivered.
    void set_links(std::vector<std::shared_ptr<Link>> links);
    const std::vector<std::shared_ptr<Link>>& links() const { return links_; }

    void set_period(Duration period) { period_ = period; }

    void add(std::shared_ptr<Channel> channel);

    /// It polls no more. Its outputs stay in the ledger.
    void retire(Channel& channel);

    /// While the scan hangs, its last commands are not followed and its outputs are safe.
    void set_scan_stalled(bool stalled);

    OutputLedger& outputs() { return *outputs_; }
    const OutputLedger& outputs() const { return *outputs_; }

private:
    void tick();
    void take_command(Channel& channel, bool even_if_old = false);
    void move_to(Channel& channel, Link* link);
    void close_removed_links();
    Link* find_link(std::uint64_t id) const;

    Platform& platform_;
    Counter& heartbeat_;
    std::unique_ptr<Platform::Timer> timer_ = platform_.make_timer();
    Duration period_ = std::chrono::milliseconds{10};
    bool is_stalled_ = false;

    std::vector<std::shared_ptr<Link>> links_;
    std::vector<std::shared_ptr<Link>> removed_links_;
    std::vector<std::shared_ptr<Channel>> channels_;
    std::optional<OutputLedger> outputs_{std::in_place, platform_};
};

} // namespace takt::modbus
