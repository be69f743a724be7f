// Owns a file descriptor.
#pragma once

#include <unistd.h>

#include <utility>

namespace takt {

class Descriptor {
public:
    /// A negative number means no descriptor, so the result of a failed call may be passed in.
    explicit Descriptor(int number = -1) noexcept : number_{number} {}
    Descriptor(Descriptor&& other) noexcept : number_{std::exchange(other.number_, -1)} {}

    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }

    ~Descriptor() {
        if (number_ >= 0) {
            close(number_);
        }
    }

    int get() const noexcept { return number_; }
    explicit operator bool() const noexcept { return number_ >= 0; }

private:
    int number_;
};

} // namespace takt
