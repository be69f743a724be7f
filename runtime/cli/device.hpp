// `takt device`: simulated devices on a serial port or a TCP port, until a signal ends them.
#pragma once

#include "field/simulation/misbehaviour.hpp"
#include "model/link.hpp"
#include "model/word_order.hpp"

#include <vector>

namespace takt::cli {

struct DeviceOptions {
    std::string type; ///< Built in, a profile's file, or "blank".
    std::vector<std::uint8_t> units;
    std::vector<std::string> values; ///< As in `Value[1]=42.5`.
    std::optional<WordOrder> order;

    std::string serial;
    std::optional<unsigned> baud; ///< This and the parity are the profile's by default.
    std::optional<Parity> parity;
    unsigned data_bits = 8;
    unsigned stop_bits = 1;
    bool echo = false;

    std::optional<std::uint16_t> port;
    std::string listen = "127.0.0.1";

    std::optional<LinkMode> mode;
    field::Misbehaviour misbehaviour;
    bool trace_frames = false;
    std::optional<std::chrono::nanoseconds> duration;
};

int device_command(const DeviceOptions& options);

} // namespace takt::cli
