// Carries the orders of all master blocks to their links, and sees retired blocks and links out.
// It looks for orders on a timer, since the scan thread may not wake it. I/O thread only.
#pragma once

#include "modbus/masters/channel.hpp"

namespace takt::modbus {

/// Coils or registers that a block of the new program writes, and so has taken over.
struct Claim {
    std::uint64_t link = 0;
    std::uint8_t unit = 0;
    Range range;
    std::shared_ptr<Channel> successor; ///< The block's, if the block is new.
};

class Dispatcher {
public:
    explicit Dispatcher(io::IoThread& thread) : timer_{thread} {}

    /// Closes every link.
    ~Dispatcher();

    /// Those that are no longer among `links` close once their safe values have gone out.
    void set_links(std::vector<std::shared_ptr<Link>> links);
    const std::vector<std::shared_ptr<Link>>& links() const { return links_; }

    void set_period(io::Clock::duration period);

    void add(std::shared_ptr<Channel> channel);

    /// It polls no more, and makes safe what it has written, but for what is claimed.
    void retire(Channel& channel, const std::vector<Claim>& claims);

    /// Some retired channel has safe values on their way.
    bool is_making_safe() const;

private:
    void tick();
    void take_orders(Channel& channel);
    void check_successors(Channel& channel);
    void move_to(Channel& channel, Link* link);
    void close_leaving_links();
    Link* find_link(std::uint64_t id) const;

    io::Timer timer_;
    io::Clock::duration period_ = std::chrono::milliseconds{10};
    bool ticking_ = false;
    std::vector<std::shared_ptr<Link>> links_;
    std::vector<std::shared_ptr<Link>> leaving_;
    std::vector<std::shared_ptr<Channel>> channels_;
};

} // namespace takt::modbus
