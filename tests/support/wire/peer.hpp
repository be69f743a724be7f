// The other end of a wire, for tests that choose every byte: a loopback socket or a
// pseudo-terminal. Bytes are written and returned in hex.
#pragma once

#include "host/wait_until.hpp"
#include "modbus/protocol/framing.hpp"

#include <string>

namespace takt::test {

class Peer {
public:
    Peer(const Peer&) = delete;
    Peer& operator=(const Peer&) = delete;
    ~Peer() { close(); }

    int descriptor() const { return descriptor_; }
    void close();
    void send(std::string_view hex) const;

    /// Fewer bytes only if the other end closes, or stays silent for `limit`.
    std::string receive(std::size_t size, std::chrono::milliseconds limit = patience) const;

    /// Sends, and receives as many bytes as `expected` has.
    std::string exchange(std::string_view hex, std::string_view expected) const;

protected:
    explicit Peer(int descriptor) : descriptor_{descriptor} {}

private:
    int descriptor_;
};

class TcpPeer : public Peer {
public:
    /// Waits until the port on 127.0.0.1 takes the connection, which comes from `source`.
    explicit TcpPeer(std::uint16_t port, const char* source = "127.0.0.1");

    /// Whether anything listens there. It makes no connection.
    static bool is_listening(std::uint16_t port);

    /// One request in Modbus TCP, and the PDU of its reply; "" if the connection ends.
    std::string ask(std::string_view pdu, std::uint8_t unit = 1);

    /// Waits until the server has ended the connection. False if it sends anything first.
    bool is_closed_by_server() const;

    /// Closes with a reset.
    void abort();

    /// From now on it hears nothing, as if its cable had been pulled.
    void vanish() const;

    std::uint16_t local_port() const;

private:
    std::uint16_t transaction_ = 0;
};

/// The master end. The code under test opens `path`.
class PtyPeer : public Peer {
public:
    PtyPeer();
    const std::string& path() const { return path_; }

private:
    std::string path_;
};

} // namespace takt::test
