// The values of a profile within a run of coils, registers or reply bytes as they are on the wire.
// The master and the simulator both use it. Nothing here allocates.
#pragma once

#include "modbus/profiles/profile.hpp"
#include "modbus/protocol/pdu.hpp"

namespace takt::modbus {

/// Not for Profile::Table::reply.
Table wire_table(Profile::Table table);

/// One element of a value.
struct ValueElement {
    const Profile::Value& value;
    unsigned index = 0;

    /// Convert between the bits on the wire and the number that the program sees. Not for text.
    double number_of(std::uint64_t raw) const;
    std::uint64_t raw_of(double number) const;

    /// The same with the bytes of a pin, which keeps every bit of a value that is not scaled.
    void to_pin(std::uint64_t raw, std::byte* pin) const;
    std::uint64_t from_pin(const std::byte* pin) const;
};

class Window {
public:
    /// `data` starts at the address `first`.
    Window(MutableBytes data, unsigned first, WordOrder order)
        : data_{data}, first_{first}, order_{order} {}

    bool holds(ValueElement element) const;

    // The window must hold each element that is passed to these.
    std::uint64_t get(ValueElement element) const;
    void set(ValueElement element, std::uint64_t raw) const;

    /// Sets all the bits that an element occupies, of whatever type it is.
    void fill(ValueElement element) const;

    /// Without the padding. What is not printable ASCII becomes `?`, and a zero ends it.
    void get_text(ValueElement element, char* text) const;
    void set_text(ValueElement element, std::string_view text) const;

private:
    MutableBytes bytes_of(ValueElement element) const;
    std::uint64_t get_whole(ValueElement element) const;
    WordOrder order_of(std::size_t size) const;

    MutableBytes data_;
    unsigned first_;
    WordOrder order_;
};

/// The most characters that a text holds.
unsigned text_length(const Profile::Value& value);

} // namespace takt::modbus
