#include "analysis/check/pins.hpp"

#include "analysis/check/expressions.hpp"
#include "analysis/check/operators.hpp"
#include "analysis/check/places.hpp"
#include "analysis/check/stores.hpp"
#include "analysis/check/type_specs.hpp"
#include "analysis/check/units.hpp"
#include "base/names.hpp"

#include <fmt/core.h>

#include <cstring>
#include <set>

namespace takt::check {
namespace {

using Flow = syntax::Argument::Flow;

bool is_pin(const Field& field) {
    return field.section == Section::input || field.section == Section::output ||
           field.section == Section::in_out;
}

bool is_implicit(const Field& pin, const Variable* result) {
    return same_name(pin.name, "EN") || same_name(pin.name, "ENO") ||
           (result && result->field == &pin);
}

/// What an ANY pin learns about its argument; nothing if it is of no use as data.
std::optional<DataReference> shape_of(const Location& data) {
    const auto& place = data.place;
    const Type* element = place.type;
    std::uint64_t count = 1;
    for (; element->kind == TypeKind::array; element = element->element) {
        count *= element->element_count();
    }
    if (element->is_text() && count == 1) {
        count = element->capacity();
    } else if (!element->is_scalar()) {
        return std::nullopt;
    }

    DataReference shape;
    shape.kind = element->kind == TypeKind::enumeration ? element->element->kind : element->kind;
    shape.element_size = static_cast<std::uint8_t>(place.bit ? 0 : element->alignment);
    shape.first_bit = place.bit.value_or(0);
    if (place.root->storage == Field::Storage::absolute) {
        shape.offset = place.root->offset + place.offset;
    }

    const Area* area = data.is_bare_address ? parse_address(place.root->address)->area : nullptr;
    if (area) {
        const auto bytes = area->end() - shape.offset;
        count = place.bit ? bytes * 8 - shape.first_bit : bytes / shape.element_size;
        shape.is_address = true;
    }
    shape.count = static_cast<std::uint32_t>(count);
    return shape;
}

std::vector<std::byte> reference_bytes(const DataReference& shape) {
    static_assert(std::has_unique_object_representations_v<DataReference>);
    std::vector<std::byte> bytes(sizeof shape);
    std::memcpy(bytes.data(), &shape, sizeof shape);
    return bytes;
}

class Wiring {
public:
    Wiring(Scope& scope, Steps& steps, Position at, const Location& instance)
        : scope_{scope},
          steps_{steps},
          at_{at},
          instance_{instance},
          unit_{*scope.catalog.unit_of.at(instance.place.type)},
          after_{scope.catalog, at} {
        const Variable* result = result_of(unit_);
        for (const auto section : {Section::input, Section::output}) {
            for (const auto& field : unit_.type->fields) {
                const auto side = field.section == Section::in_out ? Section::input : field.section;
                if (side == section && !is_implicit(field, result)) {
                    in_order_.push_back(&field);
                }
            }
        }
    }

    void connect(const syntax::Argument& argument) {
        if (same_name(argument.pin, "EN") && !unit_.type->native) {
            connect_enable(argument);
            return;
        }

        const Field* pin = find_pin(argument);
        if (!pin) {
            has_stray_ = true;
            return;
        }
        if (!wired_.insert(pin).second && pin->section != Section::output) {
            error(argument.at, fmt::format("'{}' is wired twice", pin->name));
        } else if (pin->type && flows_right(argument, *pin)) {
            connect(argument, member_of(instance_, *pin));
        }
    }

    void invoke(const ir::Routine* routine) {
        check_complete();

        Steps call{scope_.catalog, at_};
        call.add(ir::Invoke{routine, instance_.place});

        Steps skip{scope_.catalog, at_};
        if (const Field* eno = unit_.find("ENO")->field; enable_ && eno->type) {
            unit_.eno_can_be_false = true;
            skip.assign(member_of(instance_, *eno).place, ir::boolean(false));
        }
        steps_.add_if(enable_ ? enable_ : ir::boolean(true), call.take(), skip.take());
        steps_.append(after_.take());
    }

private:
    void error(Position at, std::string message, std::string hint = {}) {
        scope_.diagnostics.error(at, std::move(message), std::move(hint));
    }

    const Field* find_pin(const syntax::Argument& argument) {
        if (argument.pin.empty()) {
            if (placed_ >= in_order_.size()) {
                error(argument.at, fmt::format("too many arguments for {}", unit_.type->name));
                return nullptr;
            }
            return in_order_[placed_++];
        }

        const Variable* variable = unit_.find(argument.pin);
        if (variable && is_pin(*variable->field)) {
            return variable->field;
        }

        std::vector<std::string> known;
        known.reserve(in_order_.size());
        std::string list;
        for (const Field* pin : in_order_) {
            known.push_back(pin->name);
            list += (list.empty() ? "its pins are " : ", ") + pin->name;
        }
        known.insert(known.end(), {"EN", "ENO"});

        const auto guess = did_you_mean(argument.pin, known);
        error(argument.at, fmt::format("{} has no pin '{}'", unit_.type->name, argument.pin),
              guess.empty() ? list : guess);
        return nullptr;
    }

    bool flows_right(const syntax::Argument& argument, const Field& pin) {
        const bool is_output = pin.section == Section::output;
        if (argument.pin.empty() || argument.flow == Flow::as_pin ||
            is_output == (argument.flow == Flow::out)) {
            return true;
        }
        error(argument.at, fmt::format("'{}' is an {}", pin.name, is_output ? "output" : "input"),
              fmt::format("write {} {} ...", pin.name, is_output ? "=>" : ":="));
        return false;
    }

    void connect_enable(const syntax::Argument& argument) {
        if (const auto condition = check_condition(scope_, *argument.value)) {
            enable_ = steps_.once(condition);
        }

        const Variable* declared = unit_.find("EN");
        if (enable_ && declared && declared->field->type) {
            steps_.assign(member_of(instance_, *declared->field).place, enable_);
        }
    }

    void connect(const syntax::Argument& argument, const Location& pin) {
        if (pin.field->section == Section::input) {
            store(scope_, steps_, pin, check_wired(scope_, *argument.value, *pin.place.type));
        } else if (pin.field->section == Section::output) {
            auto value = read(pin);
            if (argument.negated) {
                value =
                    apply_unary({scope_, argument.at}, syntax::UnaryOperator::logical_not, value);
            }
            store_output(scope_, after_, *argument.value, value);
        } else if (auto variable = check_location(scope_, *argument.value, pin.place.type)) {
            variable.place = steps_.once(variable.place);
            if (pin.place.type->kind == TypeKind::data) {
                connect_data(pin, variable);
            } else {
                connect_in_out(pin, variable);
            }
        }
    }

    void connect_in_out(const Location& pin, const Location& variable) {
        const Type& wanted = *pin.place.type;
        const Type& given = *variable.place.type;
        const bool fits = wanted.is_text() ? given.kind == wanted.kind && given.size <= wanted.size
                                           : same_type(given, wanted);
        if (!fits) {
            error(variable.at,
                  fmt::format("the in-out '{}' is {}, not {}", pin.field->name, wanted.name,
                              given.name),
                  "an in-out needs a variable of its own type");
            return;
        }
        if (!check_writable(scope_, variable)) {
            return;
        }

        if (pin.field->storage == Field::Storage::reference) {
            note_argument(pin.place, variable.place);
            steps_.add(ir::Bind{pin.place, variable.place});
        } else {
            store(scope_, steps_, pin, value_of(variable.at, ir::load(variable.place)));
            after_.assign(variable.place, ir::load(pin.place));
        }
    }

    void note_argument(const ir::Place& pin, const ir::Place& argument) {
        auto& known = scope_.catalog.in_out_arguments
                          .try_emplace({scope_.unit, pin.root, pin.offset}, argument)
                          .first->second;
        const bool is_fixed = pin.subscripts.empty() && argument.subscripts.empty();
        if (known &&
            !(is_fixed && known->root == argument.root && known->offset == argument.offset)) {
            known.reset();
        }
    }

    /// A native block uses its data between calls too, so that must stay where it is.
    void connect_data(const Location& pin, const Location& data) {
        const Field& root = *data.place.root;
        const bool is_copy =
            root.section == Section::in_out && root.storage == Field::Storage::inside;
        const bool is_in_frame =
            scope_.unit && scope_.unit->is_function() && root.storage == Field::Storage::inside;
        if (is_copy || is_in_frame || root.section == Section::temporary ||
            root.storage == Field::Storage::stack) {
            error(
                data.at, fmt::format("'{}' lasts only for one call", data.name),
                fmt::format("wire '{}' to a variable under VAR, or to a global", pin.field->name));
            return;
        }

        const auto shape = shape_of(data);
        if (!shape) {
            error(data.at,
                  fmt::format("'{}' cannot take {}", pin.field->name, data.place.type->name),
                  "wire it to a number, a BOOL, an array of them, or an address such as D100");
            return;
        }
        note_native_wire(scope_, pin, data.at,
                         data.place.subscripts.empty() ? std::optional{reference_bytes(*shape)}
                                                       : std::nullopt);
        steps_.add(ir::Bind{pin.place, data.place, shape});
    }

    void check_complete() {
        for (const Field* pin : in_order_) {
            const bool needs_variable = pin->section == Section::in_out && !unit_.type->native &&
                                        unit_.pou->kind != PouKind::program;
            const bool needs_value =
                placed_ > 0 && unit_.is_function() && pin->section == Section::input;
            if ((needs_variable || needs_value) && !wired_.contains(pin) && !has_stray_) {
                error(at_, fmt::format("this call of {} lacks '{}'", unit_.type->name, pin->name),
                      needs_variable ? "every call must wire each in-out"
                                     : "give every input, or name those that you give");
                return;
            }
        }
    }

    Scope& scope_;
    Steps& steps_;
    Position at_;
    const Location& instance_;
    Unit& unit_;
    Steps after_;

    std::vector<const Field*> in_order_; ///< The pins that arguments without a name go to.
    std::size_t placed_ = 0;
    std::set<const Field*> wired_;
    bool has_stray_ = false; ///< An argument found no pin, so one that is missing is no news.
    ir::ExpressionPtr enable_;
};

} // namespace

void wire_and_invoke(Scope& scope, Steps& steps, Position at, const syntax::Call& call,
                     const Location& instance, const ir::Routine* routine) {
    Wiring wiring{scope, steps, at, instance};
    for (const auto& argument : call.arguments) {
        wiring.connect(argument);
    }
    wiring.invoke(routine);
}

} // namespace takt::check
