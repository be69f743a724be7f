#include "modbus/protocol/identity.hpp"

#include "modbus/protocol/functions.hpp"

namespace takt::modbus {
namespace {

/// By object id.
constexpr std::array identity_objects{
    &Identity::vendor,       &Identity::product_code, &Identity::revision,   &Identity::vendor_url,
    &Identity::product_name, &Identity::model_name,   &Identity::application};
constexpr std::size_t basic_objects = 3;

enum class ReadCode : std::uint8_t { basic = 1, regular, extended, individual };

constexpr std::uint8_t regular_with_individual_access = 0x82;

// Bytes of the reply that are known only once the objects are in.
constexpr std::size_t more_follows_at = 4;
constexpr std::size_t next_object_at = 5;
constexpr std::size_t object_count_at = 6;

constexpr std::size_t max_text_size = max_pdu_size - (object_count_at + 1) - 2;

Bytes text_bytes(const std::string& text) {
    return {reinterpret_cast<const std::uint8_t*>(text.data()),
            std::min(text.size(), max_text_size)};
}

bool has_object(const Identity& identity, std::size_t id) {
    return id < basic_objects ||
           (id < identity_objects.size() && !(identity.*identity_objects[id]).empty());
}

void put_objects(const Identity& identity, std::size_t first, std::size_t end, Pdu& reply) {
    for (std::size_t id = first; id < end; ++id) {
        if (!has_object(identity, id)) {
            continue;
        }

        const auto text = text_bytes(identity.*identity_objects[id]);
        if (reply.room() < 2 + text.size()) {
            reply[more_follows_at] = 0xFF;
            reply[next_object_at] = static_cast<std::uint8_t>(id);
            return;
        }
        reply.put_byte(id).put_byte(text.size()).put(text);
        ++reply[object_count_at];
    }
}

} // namespace

void report_server_id(const Identity& identity, bool running, Pdu& reply) {
    const auto text = text_bytes(identity.product_code);
    reply.put_byte(2 + text.size()).put_byte(identity.server_id).put_byte(running ? 0xFF : 0x00);
    reply.put(text);
}

Exception read_device_identification(const Identity& identity, Bytes request, Pdu& reply) {
    Reader reader{request.subspan(1)};
    if (reader.byte() != device_identification_type) {
        return Exception::illegal_function;
    }

    const auto code = ReadCode{reader.byte()};
    const std::size_t id = reader.byte();
    if (!reader.finished() || code < ReadCode::basic || code > ReadCode::individual) {
        return Exception::illegal_data_value;
    }
    if (code == ReadCode::individual && !has_object(identity, id)) {
        return Exception::illegal_data_address;
    }

    reply.put(request.subspan(1, 2)).put_byte(regular_with_individual_access);
    reply.put_byte(0).put_byte(0).put_byte(0);
    if (code == ReadCode::individual) {
        put_objects(identity, id, id + 1, reply);
        return Exception::none;
    }

    // A stream that is asked to start at an unknown object starts at the first.
    const auto end = code == ReadCode::basic ? basic_objects : identity_objects.size();
    put_objects(identity, id < end && has_object(identity, id) ? id : 0, end, reply);
    return Exception::none;
}

} // namespace takt::modbus
