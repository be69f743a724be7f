// When a setting may next be written. Each write may wear the device's memory, so the pauses grow
// quickly while a write is not confirmed, or while each write is followed by an outage. One thread
// at a time may call it.
#pragma once

#include "modbus/protocol/master/outcome.hpp"

namespace takt::modbus {

class SettingPace {
public:
    Time next_write() const { return next_write_; }

    /// Returns whether the setting must be written again.
    bool note_write(const Outcome& outcome, Time now);

    /// The unit is back after an outage that began at `last_seen`.
    void note_outage(Time last_seen, Time now);

private:
    unsigned failed_writes_ = 0;
    unsigned outages_after_writes_ = 0;
    bool is_written_since_outage_ = false;
    bool has_repeated_ = false;
    Time written_at_;
    Time next_write_;
};

} // namespace takt::modbus
