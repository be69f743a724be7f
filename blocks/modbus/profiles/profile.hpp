// A field device as its profile describes it; docs/devices.md explains the format. Once loaded it
// does not change, and any thread may read it.
#pragma once

#include "modbus/profiles/word_order.hpp"
#include "modbus/transport/link_settings.hpp"
#include "model/types.hpp"

namespace takt::modbus {

struct Profile {
    enum class Table {
        coil,
        discrete,
        input,
        holding,
        reply, ///< The bytes that answer a function without arguments, such as 07.
    };

    enum class Write {
        none,
        output,  ///< Refreshed, and made safe when the PLC stops.
        setting, ///< Written when it changes.
    };

    /// An input that says how many channels are fitted.
    struct Parameter {
        Position at;
        std::string name;
        std::string description;
        unsigned max = 0;
        unsigned initial = 0;   ///< Its value if the program does not set it.
        unsigned simulated = 0; ///< Its value in `takt device`.
    };

    /// How a simulated value changes until it is written.
    struct Waveform {
        enum class Shape { constant, sine, ramp, square, copy };

        Shape shape = Shape::constant;
        double low = 0;
        double high = 0;
        std::chrono::nanoseconds period{};
        std::string text;       ///< Of a string.
        std::size_t source = 0; ///< In `values`: what is copied.
    };

    struct Bits {
        unsigned first = 0;
        unsigned count = 1;
    };

    /// One value, or an array of like values.
    struct Value {
        Position at;
        std::string name; ///< Of its output. Without one it is not read.
        std::string description;

        Table table{};
        std::uint8_t function = 0; ///< For Table::reply.
        bool is_optional = false;  ///< For Table::reply: some devices lack the function.
        unsigned address = 0;
        unsigned size = 1;   ///< Of one element, in the table's bits, registers or bytes.
        unsigned stride = 1; ///< 0 if the elements are consecutive bits of registers.
        unsigned count = 1;
        bool is_array = false;
        std::optional<std::size_t> fitted;       ///< The parameter that limits `count`.
        std::optional<std::size_t> packed_after; ///< The parameter that says at which input
                                                 ///< register these bits appear again.

        const Type* type = nullptr; ///< On the wire.
        std::optional<Bits> bits;
        std::optional<double> scale; ///< With one, its pins are REAL or LREAL.
        double offset = 0;

        std::chrono::nanoseconds every{};
        std::optional<double> expected;

        Write write = Write::none;
        std::string input; ///< The pin that writes it. Those of an array are numbered from 1.
        double initial = 0;
        double safe = 0;

        /// Of a `<with>` companion: the value in `values` that it is read and written with.
        std::optional<std::size_t> parent;
        Waveform waveform;

        bool holds_bits() const { return table == Table::coil || table == Table::discrete; }
        unsigned address_of(unsigned index) const;
        unsigned end() const { return address_of(count - 1) + size; }
        std::optional<Bits> bits_of(unsigned index) const;
        const Type& pin_type() const;

        /// `Output3` for the third element of an array whose `input` is `Output`.
        std::string input_of(unsigned index) const;

        /// The output that says whether an optional value has been read.
        std::string valid_output() const { return name + "Valid"; }

        /// The input that holds the safe values of an output: an array if this is one.
        std::string safe_input() const { return "Safe" + input; }
        bool has_safe_input() const { return write == Write::output && !parent; }
    };

    Position at;
    std::string type;
    std::string description;
    std::vector<std::string> notes;

    std::vector<std::uint8_t> functions;
    Bounds units{0, 255};
    WordOrder order = WordOrder::abcd;
    unsigned max_registers = 125;
    unsigned max_bits = 2000;
    unsigned max_request = 256; ///< In bytes of an RTU frame. It ignores longer ones.
    bool reads_inputs = false;  ///< Functions 01 and 03 read what 02 and 04 do.
    SerialSettings line;        ///< The factory settings.

    std::vector<Parameter> parameters;
    std::vector<Value> values;

    bool has_function(unsigned function) const;
};

} // namespace takt::modbus
