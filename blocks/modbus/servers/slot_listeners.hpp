// The I/O thread's side of the three sockets of ModTcpServer: it carries out the scan's commands,
// gives each client a free slot on its port, and answers as a CP2E does. I/O thread only.
#pragma once

#include "io/io_thread.hpp"
#include "modbus/servers/slot_mailbox.hpp"

#include <map>

namespace takt::modbus {

class SlotListeners {
public:
    /// All arguments must outlive the listeners.
    SlotListeners(const Services& services, io::ProcessImage& image, SlotMailboxes& mailboxes);
    ~SlotListeners();

    /// Sets the number of instances. Once each has an open slot, commands are polled less often.
    void set_block_count(std::size_t count);

    /// Adds a slot's client and counts, and names the address that it waits for.
    void report(std::size_t slot, ServerStatus& status) const;

private:
    class Slot;
    class Port;

    void poll();
    void run_commands();
    void close(Slot& slot);
    void open(Slot& slot);

    const Services& services_;
    std::vector<std::unique_ptr<Slot>> slots_;
    std::map<std::uint16_t, std::unique_ptr<Port>> ports_;
    std::size_t block_count_ = slot_count;
    io::Timer timer_;
};

} // namespace takt::modbus
