#include "modbus/servers/address_map.hpp"

#include "base/names.hpp"

namespace takt::modbus {
namespace {

constexpr Segment cp2e_segments[] = {
    {Table::coils, 0, 2048, &areas::w},
    {Table::discrete_inputs, 0, 8192, &areas::ix},
    {Table::input_registers, 0, 1024, &areas::iw},
    {Table::holding_registers, 0, 15000, &areas::d},
};

constexpr Segment openplc_segments[] = {
    {Table::coils, 0, 8192, &areas::qx},
    {Table::discrete_inputs, 0, 8192, &areas::ix},
    {Table::input_registers, 0, 1024, &areas::iw},
    {Table::holding_registers, 0, 1024, &areas::qw},
    {Table::holding_registers, 1024, 1024, &areas::mw},
    {Table::holding_registers, 2048, 2048, &areas::md},
    {Table::holding_registers, 4096, 4096, &areas::ml},
};

} // namespace

std::uint32_t AddressMap::size_of(Table table) const {
    std::uint32_t size = 0;
    for (const auto& segment : segments) {
        size += segment.table == table ? segment.count : 0;
    }
    return size;
}

constexpr AddressMap maps::cp2e{"cp2e", cp2e_segments};
constexpr AddressMap maps::openplc{"openplc", openplc_segments};

const AddressMap* maps::find(std::string_view name) noexcept {
    for (const auto* map : {&cp2e, &openplc}) {
        if (same_name(name, map->name)) {
            return map;
        }
    }
    return nullptr;
}

} // namespace takt::modbus
