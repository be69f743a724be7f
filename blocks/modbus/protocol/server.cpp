#include "modbus/protocol/server.hpp"

#include "modbus/protocol/request.hpp"

#include <utility>

namespace takt::modbus {
namespace {

constexpr std::uint32_t addresses_per_table = 0x10000;
constexpr std::uint16_t not_busy = 0x0000;
constexpr std::uint16_t clear_event_log = 0xFF00;

/// The reply to a write repeats this much of the request.
constexpr std::size_t echo_size(const Function& function) {
    return function.reply.head;
}

unsigned event_flag_of(Exception exception) {
    switch (exception) {
    case Exception::illegal_function:
    case Exception::illegal_data_address:
    case Exception::illegal_data_value:
        return event::read_exception;
    case Exception::server_device_failure:
        return event::abort_exception;
    case Exception::acknowledge:
    case Exception::server_device_busy:
        return event::busy_exception;
    case Exception::negative_acknowledge:
        return event::nak_exception;
    default:
        return 0;
    }
}

/// The value of a sub-function that only reads. Nothing for any other sub-function.
std::optional<std::uint16_t> diagnostic_value(SubFunction sub_function, const Counters& counters) {
    switch (sub_function) {
    case SubFunction::return_diagnostic_register:
        return 0;
    case SubFunction::bus_message_count:
        return counters.bus_messages;
    case SubFunction::bus_error_count:
        return counters.bus_errors;
    case SubFunction::exception_count:
        return counters.exceptions;
    case SubFunction::server_message_count:
        return counters.server_messages;
    case SubFunction::no_response_count:
        return counters.no_responses;
    case SubFunction::negative_acknowledge_count:
        return counters.negative_acknowledges;
    case SubFunction::busy_count:
        return counters.busy;
    case SubFunction::overrun_count:
        return counters.overruns;
    default:
        return std::nullopt;
    }
}

} // namespace

Server::Server(DataModel& model, ServerRules rules) : model_{model}, rules_{std::move(rules)} {}

Pdu Server::answer(Bytes request, Addressing addressing) {
    const bool broadcast = addressing == Addressing::broadcast;
    ++counters_.bus_messages;
    ++counters_.server_messages;
    log_.add(event::received | mode_flag() | (broadcast ? event::broadcast : 0U));

    Pdu reply;
    if (listen_only_ && !is_diagnostic(request, SubFunction::restart_communications)) {
        ++counters_.no_responses;
        log_.add(event::sent | mode_flag());
        return reply;
    }

    reply.put_byte(request[0]);
    const auto exception = execute(request, addressing, reply);
    if (broadcast || listen_only_ || deferred_ == DeferredAction::listen_only) {
        reply.clear();
    } else if (exception != Exception::none) {
        reply = exception_reply(request[0], exception);
    }

    count_request(request[0], exception, !reply.empty());
    run_deferred_action();
    return reply;
}

void Server::note_other_message() {
    ++counters_.bus_messages;
}

void Server::note_bad_frame() {
    ++counters_.bus_errors;
    log_.add(event::received | event::bad_frame | mode_flag());
}

void Server::note_overrun() {
    ++counters_.overruns;
    log_.add(event::received | event::overrun | mode_flag());
}

Exception Server::execute(Bytes request, Addressing addressing, Pdu& reply) {
    const auto* function = find_function(request[0]);
    if (function == nullptr || !rules_.functions.contains(function->code) ||
        (addressing == Addressing::broadcast && !function->may_be_broadcast())) {
        return Exception::illegal_function;
    }
    if (function->table) {
        return access_data(*function, request, reply);
    }
    if (!has_valid_size(Direction::request, request)) {
        return Exception::illegal_data_value;
    }

    switch (function->code) {
    case FunctionCode::read_exception_status:
        return read_exception_status(reply);
    case FunctionCode::diagnostics:
        return diagnose(request, reply);
    case FunctionCode::get_event_counter:
        reply.put_word(not_busy).put_word(counters_.events);
        return Exception::none;
    case FunctionCode::get_event_log:
        reply.put_byte(6 + log_.size()).put_word(not_busy);
        reply.put_word(counters_.events).put_word(counters_.bus_messages);
        log_.write_to(reply);
        return Exception::none;
    case FunctionCode::report_server_id:
        report_server_id(rules_.identity, model_.running(), reply);
        return Exception::none;
    default:
        return read_device_identification(rules_.identity, request, reply);
    }
}

Exception Server::access_data(const Function& function, Bytes request, Pdu& reply) {
    const auto parsed = parse_data_request(function, request);
    if (!parsed) {
        return Exception::illegal_data_value;
    }

    const auto& [read, write, data] = *parsed;
    auto exception = check(read, Access::read);
    if (exception == Exception::none) {
        exception = check(write, Access::write);
    }
    if (exception != Exception::none) {
        return exception;
    }

    if (function.code == FunctionCode::mask_write_register) {
        const auto changed = static_cast<std::uint16_t>(~word_at(data, 0));
        exception = model_.write_bits_of(write->address, changed, word_at(data, 1));
    } else if (write) {
        exception = model_.write(*write, data);
    }

    if (!read) {
        reply.put(request.subspan(1, echo_size(function) - 1));
    } else if (exception == Exception::none) {
        const auto values = reply.put_byte(read->data_size()).extend(read->data_size());
        model_.read(*read, values);
    }
    return exception;
}

Exception Server::check(const std::optional<Range>& range, Access access) {
    if (!range) {
        return Exception::none;
    }
    if (range->count > (holds_bits(range->table) ? rules_.max_bits : rules_.max_registers)) {
        return Exception::illegal_data_value;
    }
    if (range->end() > addresses_per_table) {
        return Exception::illegal_data_address;
    }
    return model_.check(*range, access);
}

Exception Server::read_exception_status(Pdu& reply) {
    const Range first_eight{rules_.exception_status, 0, 8};
    const auto exception = model_.check(first_eight, Access::read);
    if (exception == Exception::none) {
        model_.read(first_eight, reply.extend(1));
    }
    return exception;
}

Exception Server::diagnose(Bytes request, Pdu& reply) {
    Reader reader{request.subspan(1)};
    const auto sub_function = SubFunction{reader.word()};
    const auto data = reader.word();

    if (const auto value = diagnostic_value(sub_function, counters_)) {
        reply.put(request.subspan(1, 2)).put_word(*value);
        return data == 0 ? Exception::none : Exception::illegal_data_value;
    }

    reply.put(request.subspan(1));
    auto wanted = DeferredAction::none;
    switch (sub_function) {
    case SubFunction::return_query_data:
        return Exception::none;
    case SubFunction::restart_communications:
        wanted =
            data == clear_event_log ? DeferredAction::restart_with_log : DeferredAction::restart;
        break;
    case SubFunction::force_listen_only:
        wanted = DeferredAction::listen_only;
        break;
    case SubFunction::clear_counters:
        wanted = DeferredAction::clear;
        break;
    default:
        return Exception::illegal_function;
    }

    if (data != 0 && wanted != DeferredAction::restart_with_log) {
        return Exception::illegal_data_value;
    }
    deferred_ = wanted;
    return Exception::none;
}

void Server::count_request(std::uint8_t function, Exception exception, bool replied) {
    if (exception != Exception::none) {
        ++counters_.exceptions;
    } else if (FunctionCode{function} != FunctionCode::get_event_counter) {
        ++counters_.events;
    }

    if (!replied) {
        ++counters_.no_responses;
    } else if (exception == Exception::server_device_busy) {
        ++counters_.busy;
    } else if (exception == Exception::negative_acknowledge) {
        ++counters_.negative_acknowledges;
    }
    log_.add(event::sent | mode_flag() | event_flag_of(exception));
}

void Server::run_deferred_action() {
    switch (std::exchange(deferred_, DeferredAction::none)) {
    case DeferredAction::none:
        break;
    case DeferredAction::listen_only:
        listen_only_ = true;
        log_.add(event::entered_listen_only);
        break;
    case DeferredAction::restart_with_log:
        log_.clear();
        [[fallthrough]];
    case DeferredAction::restart:
        listen_only_ = false;
        log_.add(event::restart);
        [[fallthrough]];
    case DeferredAction::clear:
        counters_ = {};
        break;
    }
}

} // namespace takt::modbus
