#include "modbus/servers/image_model.hpp"

#include <cstring>
#include <utility>

namespace takt::modbus {

/// The part of a request that lies in one segment.
struct ImageModel::Part {
    const Segment& segment;
    std::uint32_t first; ///< Counted from the start of the segment.
    std::uint32_t count;
    std::uint32_t position; ///< Of the first item in the request's data.
};

template <class Visit>
void ImageModel::for_each_part(Range range, Visit visit) const {
    for (const auto& segment : map_->segments) {
        const auto begin = std::max<std::uint32_t>(range.address, segment.first);
        const auto end = std::min(range.end(), segment.end());
        if (segment.table == range.table && begin < end) {
            visit(Part{segment, begin - segment.first, end - begin, begin - range.address});
        }
    }
}

Exception ImageModel::check(Range range, Access /*access*/) {
    if (range.end() > map_->size_of(range.table)) {
        return Exception::illegal_data_address;
    }
    return image_.is_live() ? Exception::none : Exception::server_device_failure;
}

void ImageModel::read(Range range, MutableBytes data) {
    image_.refresh();
    for_each_part(range, [&](const Part& part) {
        if (holds_bits(range.table)) {
            read_bits(part, data);
        } else {
            read_registers(part, data);
        }
    });
}

void ImageModel::read_bits(const Part& part, MutableBytes data) {
    const auto& [segment, first, count, position] = part;
    const auto start = segment.offset_of(first);
    image_.read(start, std::span{copy_}.first(segment.offset_of(first + count - 1) + 1 - start));

    for (std::uint32_t i = 0; i < count; ++i) {
        const auto byte = copy_[segment.offset_of(first + i) - start];
        const auto mask = segment.packs_bits() ? std::byte{1} << (first + i) % 8 : std::byte{0xFF};
        set_bit(data, position + i, (byte & mask) != std::byte{0});
    }
}

void ImageModel::read_registers(const Part& part, MutableBytes data) {
    const auto [segment, first, count, position] = part;

    // Whole cells are copied, since their words change places.
    const auto within_cell = segment.registers_per_cell() - 1;
    const auto begin = first & ~within_cell;
    const auto end = ((first + count - 1) | within_cell) + 1;
    image_.read(segment.area->offset + 2 * begin,
                std::span{copy_}.first(std::size_t{2} * (end - begin)));

    for (std::uint32_t i = 0; i < count; ++i) {
        const std::size_t word = ((first + i) ^ within_cell) - begin;
        std::uint16_t value = 0;
        std::memcpy(&value, &copy_[2 * word], sizeof value);
        set_word(data, position + i, value);
    }
}

Exception ImageModel::write(Range range, Bytes data) {
    for_each_part(range, [&](const Part& part) {
        const auto& [segment, first, count, position] = part;
        for (std::uint32_t i = 0; i < count; ++i) {
            if (holds_bits(range.table)) {
                stage_bit(segment, first + i, bit_at(data, position + i));
            } else {
                stage_register(segment.offset_of(first + i), word_at(data, position + i), 0xFFFF);
            }
        }
    });
    return commit();
}

Exception ImageModel::write_bits_of(std::uint16_t address, std::uint16_t mask,
                                    std::uint16_t value) {
    for_each_part({Table::holding_registers, address, 1}, [&](const Part& part) {
        stage_register(part.segment.offset_of(part.first), value, mask);
    });
    return commit();
}

void ImageModel::stage_bit(const Segment& segment, std::uint32_t index, bool value) {
    const auto bit = segment.packs_bits() ? std::byte{1} << index % 8 : std::byte{1};
    const auto mask = segment.packs_bits() ? bit : std::byte{0xFF};
    staged_[staged_count_++] = {segment.offset_of(index), value ? bit : std::byte{0}, mask};
}

void ImageModel::stage_register(std::uint32_t offset, std::uint16_t value, std::uint16_t mask) {
    for (const unsigned byte : {0U, 1U}) {
        staged_[staged_count_++] = {offset + byte, static_cast<std::byte>(value >> 8 * byte),
                                    static_cast<std::byte>(mask >> 8 * byte)};
    }
}

Exception ImageModel::commit() {
    const auto changes = std::span{staged_}.first(std::exchange(staged_count_, 0));
    return image_.write(changes) ? Exception::none : Exception::server_device_failure;
}

} // namespace takt::modbus
