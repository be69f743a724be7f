// A background thread that runs one job periodically, until the object is destroyed.
#pragma once

#include <chrono>
#include <functional>
#include <mutex>
#include <thread>

namespace takt {

class Periodic {
public:
    /// The first run is one period from now. Periods that are missed during a long run are skipped.
    Periodic(const char* name, std::chrono::nanoseconds period, std::function<void()> job);

private:
    std::jthread thread_;
};

} // namespace takt
