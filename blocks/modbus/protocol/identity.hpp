// The identity that a server reports with functions 11 and 2B/0E. Any thread may call these.
#pragma once

#include "modbus/protocol/pdu.hpp"

#include <string>

namespace takt::modbus {

/// An empty text is left out, unless it is one of the first three. A long one is cut to fit a PDU.
struct Identity {
    std::string vendor;
    std::string product_code;
    std::string revision;
    std::string vendor_url;
    std::string product_name;
    std::string model_name;
    std::string application;
    std::uint8_t server_id = 0;
};

/// These add to a reply that holds its function code.
void report_server_id(const Identity& identity, bool running, Pdu& reply);
Exception read_device_identification(const Identity& identity, Bytes request, Pdu& reply);

} // namespace takt::modbus
