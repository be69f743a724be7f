// Four plain tables for a Server to serve. A test may resize and fill them.
#pragma once

#include "modbus/protocol/data_model.hpp"

#include <vector>

namespace takt::test {

class TableModel final : public modbus::DataModel {
public:
    explicit TableModel(std::size_t size = 0x10000) { tables_.fill(Items(size)); }

    using Items = std::vector<std::uint16_t>;
    Items& operator[](modbus::Table table) { return tables_[static_cast<std::size_t>(table)]; }

    modbus::Exception check(modbus::Range range, modbus::Access /*access*/) override {
        return range.end() <= (*this)[range.table].size() ? failure
                                                          : modbus::Exception::illegal_data_address;
    }

    void read(modbus::Range range, modbus::MutableBytes data) override {
        for (std::size_t i = 0; i < range.count; ++i) {
            const auto item = (*this)[range.table][range.address + i];
            if (holds_bits(range.table)) {
                modbus::set_bit(data, i, item != 0);
            } else {
                modbus::set_word(data, i, item);
            }
        }
    }

    modbus::Exception write(modbus::Range range, modbus::Bytes data) override {
        for (std::size_t i = 0; i < range.count; ++i) {
            (*this)[range.table][range.address + i] = holds_bits(range.table)
                                                          ? std::uint16_t{modbus::bit_at(data, i)}
                                                          : modbus::word_at(data, i);
        }
        ++writes;
        return modbus::Exception::none;
    }

    /// What every legal access gets.
    modbus::Exception failure = modbus::Exception::none;
    std::size_t writes = 0;

private:
    std::array<Items, 4> tables_;
};

} // namespace takt::test
