// ModTcpServer: the Modbus TCP server block of the Omron CP2E, with the same pins and limits.
#pragma once

#include "io/pins.hpp"
#include "modbus/servers/slot_listeners.hpp"
#include "modbus/servers/socket_slots.hpp"

namespace takt::modbus {

struct ModTcpServerPins : Pins {
    static constexpr const char* type_name = "ModTcpServer";
    static constexpr const char* description =
        "Serves W and D to one Modbus TCP client, as the Omron CP2E block does";

    Input<iec::BOOL> execute{*this, "Execute",
                             "A rising edge opens the port, a falling one closes it"};
    Input<iec::INT> socket{*this, "TcpSocketNo", "The socket slot, 1 to 3", 1};
    Input<iec::UINT> port{*this, "LocalTcpPortNo", "The port, 1 to 65535", 502};
    Input<iec::TIME> keep_alive{*this, "KeepAlive",
                                "When an unreachable client loses its slot; 0 for never",
                                std::chrono::seconds{30}};

    Output<iec::BOOL> established{*this, "Established", "A client is connected"};
    Output<iec::BOOL> error{*this, "TCP_Error",
                            "The socket has failed; the next request clears it"};
    Output<iec::WORD> error_code{*this, "TcpErrorCode", "The end code of that failure"};
    Output<iec::UINT> received{*this, "RecvCounter", "Requests so far; it wraps"};
    Output<iec::UINT> address1{*this, "ClientIPAddr1", "The first byte of the client's address"};
    Output<iec::UINT> address2{*this, "ClientIPAddr2", "The second byte"};
    Output<iec::UINT> address3{*this, "ClientIPAddr3", "The third byte"};
    Output<iec::UINT> address4{*this, "ClientIPAddr4", "The fourth byte"};
    Output<iec::UINT> client_port{*this, "ClientTcpPortNo", "The client's port"};

    static bool is_socket(std::int16_t number) { return number >= 1 && number <= int{slot_count}; }
};

/// The state that all instances share. The listeners belong to the I/O thread, and are created
/// when the first instance starts.
struct SocketService {
    explicit SocketService(bool offline) : slots{offline ? nullptr : &mailboxes} {}

    SlotMailboxes mailboxes;
    SocketSlots slots;
    std::optional<SlotListeners> listeners;
};

/// All arguments except `instance` must live until the block is retired.
std::shared_ptr<io::Block> make_mod_tcp_server(const NativeInstance& instance,
                                               const Services& services, io::ProcessImage& image,
                                               SocketService& sockets);

} // namespace takt::modbus
