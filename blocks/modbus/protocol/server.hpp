// One unit's side of the protocol: it turns requests into replies, and keeps the counters, the
// event log and listen-only mode. It knows no framing and no clock, and allocates nothing as it
// answers. One thread at a time may call it.
#pragma once

#include "modbus/protocol/data_model.hpp"
#include "modbus/protocol/event_log.hpp"
#include "modbus/protocol/functions.hpp"
#include "modbus/protocol/identity.hpp"

namespace takt::modbus {

struct ServerRules {
    FunctionSet functions = FunctionSet::all();

    /// A device's own limits on one request, where they are lower than the protocol's.
    std::uint16_t max_bits = 2000;
    std::uint16_t max_registers = 125;

    /// Function 07 reads the first eight items of this table of bits.
    Table exception_status = Table::coils;

    Identity identity;
};

/// As functions 08, 0B and 0C report them. They wrap, and a client may clear them.
struct Counters {
    std::uint16_t bus_messages = 0; ///< Good frames, to whichever unit.
    std::uint16_t bus_errors = 0;   ///< Frames with a bad checksum or shape.
    std::uint16_t exceptions = 0;
    std::uint16_t server_messages = 0; ///< Requests to this unit, and broadcasts.
    std::uint16_t no_responses = 0;
    std::uint16_t negative_acknowledges = 0;
    std::uint16_t busy = 0;
    std::uint16_t overruns = 0;
    std::uint16_t events = 0; ///< Requests that succeeded, except those of function 0B.
};

enum class Addressing : std::uint8_t { unicast, broadcast };

class Server {
public:
    /// `model` must outlive it.
    explicit Server(DataModel& model, ServerRules rules = {});

    /// Carries out a request, which has at least its function code. The checks come in the order of
    /// the specification: exception 01, then 03, then whatever the model says. The reply is empty
    /// if none is to be sent.
    Pdu answer(Bytes request, Addressing addressing = Addressing::unicast);

    /// These count other traffic on the line.
    void note_other_message();
    void note_bad_frame();
    void note_overrun();

    bool listen_only() const { return listen_only_; }
    void end_listen_only() { listen_only_ = false; }
    Counters& counters() { return counters_; }
    EventLog& event_log() { return log_; }
    ServerRules& rules() { return rules_; }

private:
    /// An action of function 08 that runs only after its request has been counted.
    enum class DeferredAction : std::uint8_t {
        none,
        listen_only,
        clear,
        restart,
        restart_with_log
    };

    Exception execute(Bytes request, Addressing addressing, Pdu& reply);
    Exception access_data(const Function& function, Bytes request, Pdu& reply);
    Exception check(const std::optional<Range>& range, Access access);
    Exception read_exception_status(Pdu& reply);
    Exception diagnose(Bytes request, Pdu& reply);
    void count_request(std::uint8_t function, Exception exception, bool replied);
    void run_deferred_action();
    unsigned mode_flag() const { return listen_only_ ? event::listen_only : 0; }

    DataModel& model_;
    ServerRules rules_;
    Counters counters_;
    EventLog log_;
    bool listen_only_ = false;
    DeferredAction deferred_ = DeferredAction::none;
};

} // namespace takt::modbus
