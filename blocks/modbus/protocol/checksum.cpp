#include "modbus/protocol/checksum.hpp"

namespace takt::modbus {
namespace {

constexpr auto crc_table = [] {
    constexpr unsigned reflected_polynomial = 0xA001;
    std::array<std::uint16_t, 256> table{};
    for (unsigned byte = 0; byte < table.size(); ++byte) {
        unsigned crc = byte;
        for (int bit = 0; bit < 8; ++bit) {
            crc = (crc & 1) != 0 ? crc >> 1 ^ reflected_polynomial : crc >> 1;
        }
        table[byte] = static_cast<std::uint16_t>(crc);
    }
    return table;
}();

} // namespace

std::uint16_t crc16(Bytes bytes, std::uint16_t crc) {
    for (const auto byte : bytes) {
        crc = static_cast<std::uint16_t>(crc >> 8 ^ crc_table[(crc ^ byte) & 0xFFU]);
    }
    return crc;
}

std::uint8_t lrc(Bytes bytes) {
    unsigned sum = 0;
    for (const auto byte : bytes) {
        sum += byte;
    }
    return static_cast<std::uint8_t>(-sum);
}

} // namespace takt::modbus
