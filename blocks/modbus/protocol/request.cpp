#include "modbus/protocol/request.hpp"

namespace takt::modbus {
namespace {

bool has_legal_count(const std::optional<Range>& range, std::uint16_t most) {
    return !range || (range->count >= 1 && range->count <= most);
}

} // namespace

std::optional<DataRequest> parse_data_request(const Function& function, Bytes pdu) {
    if (!has_valid_size(Direction::request, pdu)) {
        return std::nullopt;
    }

    const auto table = *function.table;
    Reader reader{pdu.subspan(1)};
    DataRequest request;
    if (function.max_read > 0) {
        request.read = Range{table, reader.word(), reader.word()};
    }

    if (function.max_write == 1) {
        request.write = Range{table, reader.word(), 1};
        request.data = reader.rest();
    } else if (function.max_write > 1) {
        request.write = Range{table, reader.word(), reader.word()};
        request.data = reader.take(reader.byte());
        if (request.data.size() != request.write->data_size()) {
            return std::nullopt;
        }
    }

    if (function.code == FunctionCode::write_single_coil) {
        const auto value = word_at(request.data, 0);
        if (value != 0 && value != coil_on) {
            return std::nullopt;
        }
        request.data = request.data.first(1);
    }

    if (!has_legal_count(request.read, function.max_read) ||
        !has_legal_count(request.write, function.max_write)) {
        return std::nullopt;
    }
    return request;
}

} // namespace takt::modbus
