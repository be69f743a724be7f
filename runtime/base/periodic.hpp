// A thread beside the scan that does one chore again and again, for as long as this lives.
#pragma once

#include <chrono>
#include <functional>
#include <mutex>
#include <thread>

namespace takt {

class Periodic {
public:
    /// The first run is one period from now. One that takes too long is not made up for.
    Periodic(const char* name, std::chrono::nanoseconds period, std::function<void()> chore);

private:
    std::jthread thread_;
};

} // namespace takt
