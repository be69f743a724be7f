#include "modbus/protocol/master/requests.hpp"

#include "modbus/protocol/request.hpp"

#include <fmt/core.h>

namespace takt::modbus {
namespace {

/// How many of a request's first bytes its reply repeats.
std::size_t repeated_size(const Pdu& request, const Function& function) {
    if (function.code == FunctionCode::diagnostics) {
        return is_diagnostic(request.bytes(), SubFunction::return_query_data) ? request.size() : 3;
    }
    return function.max_write > 0 && function.max_read == 0 ? function.reply.head : 1;
}

} // namespace

Pdu read_request(Range range) {
    const auto functions = all_functions();
    const auto function = std::ranges::find_if(functions, [&](const Function& each) {
        return each.table == range.table && each.max_write == 0;
    });

    Pdu request;
    request.put_byte(function->number()).put_word(range.address).put_word(range.count);
    return request;
}

Pdu write_request(FunctionCode function, Range range, Bytes data) {
    Pdu request;
    request.put_byte(static_cast<std::uint8_t>(function)).put_word(range.address);

    if (function == FunctionCode::write_single_coil) {
        request.put_word(bit_at(data, 0) ? coil_on : 0);
    } else if (function == FunctionCode::write_single_register) {
        request.put_word(word_at(data, 0));
    } else {
        request.put_word(range.count).put_byte(range.data_size());
        request.put(data.first(range.data_size()));
    }
    return request;
}

std::optional<Range> written_range(const Pdu& request) {
    const auto* function = request.empty() ? nullptr : find_function(request[0]);
    if (function == nullptr || function->max_write == 0) {
        return std::nullopt;
    }
    const auto parsed = parse_data_request(*function, request.bytes());
    return parsed ? parsed->write : std::nullopt;
}

std::vector<Pdu> writes_outside(const Pdu& request, const std::vector<Range>& excluded) {
    const auto& function = *find_function(request[0]);
    const auto parsed = *parse_data_request(function, request.bytes());
    const auto whole = *parsed.write;

    const auto is_excluded = [&](std::size_t index) {
        const auto address = whole.address + index;
        return std::ranges::any_of(excluded, [&](const Range& range) {
            return range.table == whole.table && address >= range.address && address < range.end();
        });
    };

    std::vector<Pdu> requests;
    for (std::size_t index = 0; index < whole.count; ++index) {
        std::array<std::uint8_t, max_pdu_size> data{};
        Range run{whole.table, static_cast<std::uint16_t>(whole.address + index)};

        for (; index < whole.count && !is_excluded(index); ++index, ++run.count) {
            if (holds_bits(whole.table)) {
                set_bit(data, run.count, bit_at(parsed.data, index));
            } else {
                set_word(data, run.count, word_at(parsed.data, index));
            }
        }
        if (run.count > 0) {
            requests.push_back(write_request(function.code, run, data));
        }
    }
    return requests;
}

std::string identify(const Pdu& request) {
    const auto* function = find_function(request[0]);
    const auto parsed = function != nullptr && function->table
                            ? parse_data_request(*function, request.bytes())
                            : std::nullopt;

    const auto text = fmt::format("function {:02}", request[0]);
    const auto range = parsed ? (parsed->write ? parsed->write : parsed->read) : std::nullopt;
    return range ? fmt::format("{}, address {}", text, range->address) : text;
}

bool expects_reply(const Pdu& request) {
    return !is_diagnostic(request.bytes(), SubFunction::force_listen_only);
}

std::optional<std::size_t> reply_size(const Pdu& request) {
    const auto* function = find_function(request[0]);
    if (function == nullptr) {
        return std::nullopt;
    }
    if (function->reply.tail == LengthRule::Tail::none) {
        return function->reply.head;
    }
    if (is_diagnostic(request.bytes(), SubFunction::return_query_data)) {
        return request.size();
    }

    if (function->max_read > 0) {
        if (const auto parsed = parse_data_request(*function, request.bytes())) {
            return function->reply.head + parsed->read->data_size();
        }
    }
    return std::nullopt;
}

bool answers(const Pdu& request, const Pdu& reply) {
    if (reply.empty() || (reply[0] & ~exception_flag) != request[0] ||
        !has_valid_size(Direction::reply, reply.bytes())) {
        return false;
    }
    if (reply[0] != request[0]) {
        return reply[1] != 0;
    }

    const auto* function = find_function(request[0]);
    if (function == nullptr) {
        return true;
    }

    const auto repeated = std::min(repeated_size(request, *function), request.size());
    return reply.size() == reply_size(request).value_or(reply.size()) &&
           std::ranges::equal(request.bytes().first(repeated), reply.bytes().first(repeated));
}

} // namespace takt::modbus
