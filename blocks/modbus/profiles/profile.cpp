#include "modbus/profiles/profile.hpp"

namespace takt::modbus {

unsigned Profile::Value::address_of(unsigned index) const {
    return stride > 0 ? address + index * stride : address + (bits->first + index) / 16;
}

std::optional<Profile::Bits> Profile::Value::bits_of(unsigned index) const {
    return stride > 0 ? bits : Bits{(bits->first + index) % 16, 1};
}

const Type& Profile::Value::pin_type() const {
    if (!scale) {
        return *type;
    }
    const bool fits_real = type->size <= 2 || type == &types::real;
    return fits_real ? types::real : types::lreal;
}

std::string Profile::Value::input_of(unsigned index) const {
    return is_array ? input + std::to_string(index + 1) : input;
}

bool Profile::has_function(unsigned function) const {
    return std::ranges::find(functions, function) != functions.end();
}

} // namespace takt::modbus
