#include "modbus/protocol/data_model.hpp"

namespace takt::modbus {

Exception DataModel::write_bits_of(std::uint16_t address, std::uint16_t mask, std::uint16_t value) {
    const Range range{Table::holding_registers, address, 1};
    std::array<std::uint8_t, 2> data{};
    read(range, data);

    set_word(data, 0, static_cast<std::uint16_t>((word_at(data, 0) & ~mask) | (value & mask)));
    return write(range, data);
}

} // namespace takt::modbus
