// The process image as a server's four tables, through an address map. It allocates nothing.
// I/O thread only.
#pragma once

#include "io/process_image.hpp"
#include "modbus/protocol/data_model.hpp"
#include "modbus/servers/address_map.hpp"

namespace takt::modbus {

/// While the image is not live, every legal request gets exception 04.
class ImageModel final : public DataModel {
public:
    /// Both arguments must outlive the model.
    ImageModel(io::ProcessImage& image, const AddressMap& map) : image_{image}, map_{&map} {}

    void set_map(const AddressMap& map) { map_ = &map; }

    Exception check(Range range, Access access) override;
    void read(Range range, MutableBytes data) override;
    Exception write(Range range, Bytes data) override;
    Exception write_bits_of(std::uint16_t address, std::uint16_t mask,
                            std::uint16_t value) override;
    bool running() override { return image_.is_live(); }

private:
    /// The most bytes of memory that one request touches: 2000 bits of a byte each.
    static constexpr std::size_t max_bytes = 2000;

    struct Part;

    template <class Visit>
    void for_each_part(Range range, Visit visit) const;

    void read_bits(const Part& part, MutableBytes data);
    void read_registers(const Part& part, MutableBytes data);
    void stage_bit(const Segment& segment, std::uint32_t index, bool value);
    void stage_register(std::uint32_t offset, std::uint16_t value, std::uint16_t mask);
    Exception commit();

    io::ProcessImage& image_;
    const AddressMap* map_;
    std::array<std::byte, max_bytes> copy_{};
    std::array<io::Change, max_bytes> staged_{};
    std::size_t staged_count_ = 0;
};

} // namespace takt::modbus
