#include "modbus/profiles/read_value.hpp"

#include "base/names.hpp"
#include "base/time_text.hpp"
#include "modbus/profiles/fields.hpp"

#include <cmath>
#include <fmt/core.h>

namespace takt::modbus::profile {
namespace {

using Table = Profile::Table;
using Write = Profile::Write;

constexpr unsigned table_size = 65536;
constexpr unsigned max_elements = 2000;
constexpr unsigned max_reply_bytes = 252;

class ValueReader {
public:
    ValueReader(const xml::Element& element, const Profile& profile, Diagnostics& diagnostics)
        : fields_{element, diagnostics}, profile_{profile}, diagnostics_{diagnostics} {
        value_.at = element.at;
    }

    Profile::Value read(Table table, std::optional<std::size_t> parent) {
        const auto errors = diagnostics_.error_count();
        value_.table = table;
        value_.parent = parent;
        value_.name = fields_.identifier("name");
        value_.description = fields_.text("description");

        read_type();
        read_place();
        read_writing();
        read_waveform();
        fields_.refuse_others();

        if (diagnostics_.error_count() == errors) {
            check_extent();
            check_functions();
        }
        return std::move(value_);
    }

private:
    bool is_text() const { return value_.type->is_text(); }
    unsigned cell_size() const { return value_.table == Table::reply ? 1 : 2; }

    void read_type() {
        if (value_.holds_bits()) {
            value_.type = &types::boolean;
            return;
        }

        const std::vector<std::string> names{"BOOL",  "BYTE", "WORD",  "DWORD", "LWORD", "SINT",
                                             "INT",   "DINT", "LINT",  "USINT", "UINT",  "UDINT",
                                             "ULINT", "REAL", "LREAL", "STRING"};
        const auto chosen = fields_.choice("type", names);
        value_.type = chosen ? types::find(names[*chosen]) : &types::uint;

        if (is_text()) {
            fields_.require("length", "16");
        }
        const auto bytes =
            is_text() ? fields_.whole("length", 1, 250).value_or(2) : value_.type->size;
        value_.size = (bytes + cell_size() - 1) / cell_size();

        if (value_.type->is_integer() || value_.type == &types::boolean) {
            read_bits();
        }
        if (!is_text() && value_.type != &types::boolean) {
            read_scaling();
        }
    }

    void read_bits() {
        const unsigned available = value_.size * cell_size() * 8;
        const unsigned most = value_.type == &types::boolean ? 1 : value_.type->bits();

        if (const auto bits = fields_.range("bits", available - 1)) {
            value_.bits = {static_cast<unsigned>(bits->low), static_cast<unsigned>(bits->count())};
            if (bits->count() > most) {
                fields_.error(
                    "bits",
                    fmt::format("{} bits do not fit a {}", bits->count(), value_.type->name),
                    most == 1 ? "give the first bit, and the number of bits as 'count'"
                              : "choose a wider type");
            }
        } else if (most == 8 && available > most) {
            value_.bits = {0, most};
        }
    }

    void read_scaling() {
        value_.scale = fields_.number("scale");
        if (value_.scale == 0.0) {
            fields_.error("scale", "a scale of 0 would make every value the same");
        }
        if (const auto offset = fields_.number("offset")) {
            value_.offset = *offset;
            value_.scale = value_.scale.value_or(1);
        }
    }

    void read_place() {
        if (value_.table != Table::reply) {
            fields_.require("address", "0");
        }
        value_.address = fields_.whole("address", 0, table_size - 1).value_or(0);

        if (value_.parent) {
            const auto& parent = profile_.values[*value_.parent];
            value_.count = parent.count;
            value_.is_array = parent.is_array;
            value_.fitted = parent.fitted;
            value_.stride = std::max(parent.stride, 1U);
            value_.every = parent.every;
            value_.function = parent.function;
            value_.is_optional = parent.is_optional;
            return;
        }

        value_.every = fields_.duration("every");
        if (value_.table == Table::reply) {
            fields_.require("function", "7");
            value_.function =
                static_cast<std::uint8_t>(fields_.whole("function", 7, 127).value_or(7));
            value_.is_optional = fields_.choice("optional", {"false", "true"}) == 1U;
            return;
        }

        read_count();
        if (!value_.is_array && !value_.bits && !is_text() && !value_.name.empty()) {
            value_.expected = fields_.number("expect");
        }
        if (value_.table == Table::discrete) {
            value_.packed_after = fields_.choice("packedAfter", parameter_names());
        }
    }

    void read_count() {
        value_.is_array = fields_.has("count");
        if (value_.is_array && !parse_number(fields_.text("count")) &&
            !profile_.parameters.empty()) {
            value_.fitted = fields_.choice("count", parameter_names());
            value_.count = value_.fitted ? profile_.parameters[*value_.fitted].max : 1;
        } else {
            value_.count = fields_.whole("count", 1, max_elements).value_or(1);
        }

        const bool packed = value_.type == &types::boolean && value_.bits && value_.is_array;
        value_.stride =
            fields_.whole("stride", value_.size, table_size).value_or(packed ? 0 : value_.size);
    }

    std::vector<std::string> parameter_names() const {
        std::vector<std::string> names;
        names.reserve(profile_.parameters.size());
        for (const auto& parameter : profile_.parameters) {
            names.push_back(parameter.name);
        }
        return names;
    }

    void read_writing() {
        const bool is_output = fields_.has("output");
        const auto* attribute = is_output ? "output" : "setting";
        const bool has_pin = fields_.has("setting") || is_output;
        if (has_pin) {
            value_.write = is_output ? Write::output : Write::setting;
            value_.input = fields_.identifier(attribute);
        }
        if (has_pin || value_.parent) {
            value_.initial = pin_number("initial");
            value_.safe = fields_.has("safe") ? pin_number("safe")
                          : value_.parent     ? value_.initial
                                              : 0;
        }
        if (!has_pin) {
            return;
        }

        if (is_output && fields_.has("setting")) {
            fields_.error("setting", "a value is an output or a setting, not both",
                          "an output is refreshed and made safe; a setting is written on change");
        } else if (value_.table != Table::coil && value_.table != Table::holding) {
            fields_.error(attribute, "only coils and holding registers can be written",
                          "use <coil> or <holding>");
        } else if (value_.type == &types::boolean && value_.bits) {
            fields_.error(attribute, "writing one bit would overwrite the rest of its register",
                          "write the whole register as a WORD");
        } else if (value_.parent && profile_.values[*value_.parent].write != value_.write) {
            fields_.error(attribute, "<with> must be written as the value that holds it is");
        }
    }

    double pin_number(const char* attribute) {
        const auto number = fields_.number(attribute).value_or(0);
        const auto& type = value_.pin_type();
        if (type.kind == TypeKind::real) {
            return number;
        }

        const double span = type.is_integer() ? std::ldexp(1, static_cast<int>(type.bits())) : 2;
        const double low = type.is_signed() ? -span / 2 : 0;
        if (number != std::floor(number) || number < low || number >= low + span) {
            fields_.error(attribute, fmt::format("{} is not a {}", number, type.name));
            return 0;
        }
        return number;
    }

    void read_waveform() {
        using Shape = Profile::Waveform::Shape;
        auto& waveform = value_.waveform;
        waveform.low = value_.expected.value_or(value_.initial);
        waveform.text = fields_.text("simulate");

        const auto words = split_words(waveform.text);
        if (words.empty() || is_text()) {
            return;
        }
        if (const auto number = parse_number(waveform.text)) {
            waveform.low = *number;
            return;
        }
        if (words.size() == 2 && same_name(words[0], "as") && read_copy(words[1])) {
            return;
        }

        for (const auto& [word, shape] :
             {std::pair{"sine", Shape::sine}, {"ramp", Shape::ramp}, {"square", Shape::square}}) {
            if (words.size() == 4 && same_name(words[0], word)) {
                const auto low = parse_number(words[1]);
                const auto high = parse_number(words[2]);
                const auto period = parse_duration(words[3]);
                if (low && high && period && period->count() > 0) {
                    waveform = {shape, *low, *high, *period};
                    return;
                }
            }
        }
        fields_.error("simulate", fmt::format("cannot simulate '{}'", waveform.text),
                      "give a number, 'as' and an earlier value, or sine, ramp or square with a "
                      "low, a high and a period, as in 'sine 20 80 60s'");
    }

    bool read_copy(const std::string& name) {
        for (std::size_t i = 0; i < profile_.values.size(); ++i) {
            const auto& source = profile_.values[i];
            if (same_name(source.name, name) && !source.type->is_text()) {
                value_.waveform.shape = Profile::Waveform::Shape::copy;
                value_.waveform.source = i;
                return true;
            }
        }
        return false;
    }

    void check_extent() {
        const auto limit = value_.table == Table::reply ? max_reply_bytes : table_size;
        if (value_.end() > limit) {
            fields_.error("address", fmt::format("this value runs past address {}", limit - 1));
        }

        auto first = value_.address;
        auto end = value_.address + value_.size;
        if (value_.parent) {
            for (auto i = *value_.parent; i < profile_.values.size(); ++i) {
                first = std::min(first, profile_.values[i].address);
                end = std::max(end, profile_.values[i].address + profile_.values[i].size);
            }
        }
        width_ = end - first;

        const auto most = std::min(profile_.max_registers, is_written() ? 123U : 125U);
        if (width_ > most && value_.table != Table::reply) {
            fields_.error("address", fmt::format("this value takes {} registers, and one request "
                                                 "carries at most {}",
                                                 width_, most));
        }
    }

    bool is_written() const {
        return (value_.parent ? profile_.values[*value_.parent] : value_).write != Write::none;
    }

    void check_functions() {
        const bool is_coil = value_.table == Table::coil;
        const unsigned reader = is_coil                           ? 1
                                : value_.table == Table::discrete ? 2
                                : value_.table == Table::holding  ? 3
                                : value_.table == Table::input    ? 4
                                                                  : value_.function;
        if (!value_.name.empty()) {
            require_function(reader, "reading");
        }
        if (is_written() && (width_ > 1 || !profile_.has_function(is_coil ? 5 : 6))) {
            require_function(is_coil ? 15 : 16, "writing");
        }
    }

    void require_function(unsigned function, std::string_view purpose) {
        if (!profile_.has_function(function)) {
            diagnostics_.error(value_.at,
                               fmt::format("{} this value takes function {}", purpose, function),
                               "if the device has it, add it to 'functions' of <device>");
        }
    }

    Fields fields_;
    const Profile& profile_;
    Diagnostics& diagnostics_;
    Profile::Value value_;
    unsigned width_ = 0; ///< Of one element, with its companions.
};

} // namespace

void read_value(const xml::Element& element, Table table, Profile& profile,
                Diagnostics& diagnostics) {
    const auto parent = profile.values.size();
    profile.values.push_back(ValueReader{element, profile, diagnostics}.read(table, std::nullopt));

    for (const auto& child : element.children) {
        if (child.is("with")) {
            profile.values.push_back(ValueReader{child, profile, diagnostics}.read(table, parent));
            xml::require_empty(child, diagnostics);
        } else {
            xml::refuse_element(child, element, {"with"}, diagnostics);
        }
    }
    xml::refuse_text(element, diagnostics, "write it as description=\"...\"");
}

} // namespace takt::modbus::profile
