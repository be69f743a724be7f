#include "modbus/protocol/pdu.hpp"

namespace takt::modbus {

Pdu exception_reply(std::uint8_t function, Exception exception) {
    Pdu reply;
    reply.put_byte(function | exception_flag).put_byte(static_cast<std::uint8_t>(exception));
    return reply;
}

std::string_view name_of(Table table) {
    constexpr std::array<std::string_view, 4> names{"coils", "discrete inputs", "input registers",
                                                    "holding registers"};
    return names[static_cast<std::size_t>(table)];
}

std::string_view name_of(Exception exception) {
    switch (exception) {
    case Exception::none:
        return "no exception";
    case Exception::illegal_function:
        return "illegal function";
    case Exception::illegal_data_address:
        return "illegal data address";
    case Exception::illegal_data_value:
        return "illegal data value";
    case Exception::server_device_failure:
        return "server device failure";
    case Exception::acknowledge:
        return "acknowledge";
    case Exception::server_device_busy:
        return "server device busy";
    case Exception::negative_acknowledge:
        return "negative acknowledge";
    case Exception::memory_parity_error:
        return "memory parity error";
    case Exception::gateway_path_unavailable:
        return "gateway path unavailable";
    case Exception::gateway_target_failed:
        return "gateway target device failed to respond";
    }
    return "unknown exception";
}

} // namespace takt::modbus
