#include "analysis/check/stores.hpp"

#include "analysis/check/implicit_conversions.hpp"
#include "analysis/check/inference.hpp"
#include "analysis/check/places.hpp"
#include "analysis/check/type_specs.hpp"

#include <fmt/core.h>

namespace takt::check {
namespace {

void note_area_write(Scope& scope, const Location& target) {
    const auto& place = target.place;
    const Field* root = place.root;
    if (!root || root->storage != Field::Storage::absolute || root->offset >= areas::d.end()) {
        return;
    }

    const bool is_exact = place.subscripts.empty();
    scope.catalog.executable.area_writes.push_back({target.at,
                                                    root->offset + (is_exact ? place.offset : 0),
                                                    (is_exact ? place.type : root->type)->size});
}

const Type* native_type_of(const Location& pin) {
    const Type* type = pin.holder ? pin.holder->type : nullptr;
    while (type && type->kind == TypeKind::array) {
        type = type->element;
    }
    return type && type->native ? type : nullptr;
}

} // namespace

bool check_writable(Scope& scope, const Location& target) {
    if (!target) {
        return false;
    }
    if (!target.read_only.empty()) {
        scope.diagnostics.error(target.at, fmt::format("'{}' cannot be changed", target.name),
                                std::string{target.read_only});
        return false;
    }

    note_area_write(scope, target);
    if (target.variable && scope.unit && target.variable == scope.unit->find("ENO")) {
        scope.unit->eno_can_be_false = true;
    }
    return true;
}

void store(Scope& scope, Steps& steps, const Location& target, const Value& value) {
    if (!check_writable(scope, target)) {
        return;
    }

    const Type& type = *target.place.type;
    if (!type.is_scalar() && contains_native(type)) {
        scope.diagnostics.error(target.at, fmt::format("'{}' cannot be copied", target.name),
                                "it has a block that does I/O; pass it as VAR_IN_OUT");
        return;
    }

    // What took its type from a plain number takes whatever other number it is given.
    const bool takes_any = target.variable && target.variable->loose && value &&
                           value.type->is_scalar() &&
                           (value.type->kind != TypeKind::real || type.kind == TypeKind::real);
    auto code = takes_any ? ir::convert(value.code, type) : coerce(scope, value, type);
    if (!code) {
        return;
    }

    if (native_type_of(target)) {
        const bool is_whole = ir::is_constant(*code) && &type == target.field->type;
        note_native_wire(scope, target, value.at,
                         is_whole ? std::optional{ir::bytes_of(*code, type)} : std::nullopt);
    }
    steps.assign(target.place, std::move(code));
}

void store_output(Scope& scope, Steps& steps, const syntax::Expression& target,
                  const Value& value) {
    if (Variable* untyped = untyped_variable(scope, target)) {
        adopt_type(scope.catalog, *untyped, value);
    }

    auto stored = value;
    stored.at = target.at;
    store(scope, steps, check_location(scope, target, value.type), stored);
}

void note_native_wire(Scope& scope, const Location& pin, Position at,
                      std::optional<std::vector<std::byte>> constant) {
    // Through an in-out, this could be any instance of the type.
    const bool is_passed = pin.holder->storage == Field::Storage::reference;
    if (is_passed) {
        constant.reset();
    }

    auto& catalog = scope.catalog;
    auto& wires = is_passed ? catalog.passed_native_wires[native_type_of(pin)]
                            : catalog.native_wires[pin.holder];
    const auto known = std::ranges::find(wires, pin.field, &NativeWire::pin);
    if (known == wires.end()) {
        wires.push_back({pin.field, at, std::move(constant)});
    } else if (known->constant != constant) {
        known->constant.reset();
    }
}

} // namespace takt::check
