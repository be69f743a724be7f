#include "analysis/check/natives.hpp"

#include "analysis/check/type_specs.hpp"
#include "analysis/limits.hpp"

#include <fmt/core.h>

#include <cstring>

namespace takt::check {
namespace {

/// "[2,3]" for an element of an array.
std::string subscripts_of(const Type& array, std::uint64_t element) {
    std::string text = "]";
    for (auto bounds = array.dimensions.rbegin(); bounds != array.dimensions.rend(); ++bounds) {
        const auto index = bounds->low + static_cast<std::int64_t>(element % bounds->count());
        text.insert(0, fmt::format(",{}", index));
        element /= bounds->count();
    }
    return "[" + text.substr(1);
}

class NativeLister {
public:
    explicit NativeLister(Catalog& catalog) : catalog_{catalog}, executable_{catalog.executable} {}

    void search(const Field& holder, const Type& type, const std::string& path,
                std::uint32_t offset) {
        if (catalog_.diagnostics.has_errors() || !has_native(type)) {
            return;
        }
        if (type.native) {
            add(holder, type, path, offset);
            return;
        }

        for (std::uint32_t i = 0; type.kind == TypeKind::array && i < type.element_count(); ++i) {
            search(holder, *type.element, path + subscripts_of(type, i),
                   offset + i * type.element->size);
        }
        for (const auto& field : type.fields) {
            if (field.storage == Field::Storage::inside && !field.type->is_scalar()) {
                search(field, *field.type, path + "." + field.name, offset + field.offset);
            }
        }
    }

private:
    bool has_native(const Type& type) {
        const auto [known, added] = has_native_.try_emplace(&type);
        if (added) {
            known->second = contains_native(type);
        }
        return known->second;
    }

    void add(const Field& holder, const Type& type, const std::string& path, std::uint32_t offset) {
        const std::uint64_t index = executable_.natives.size();
        if (index == compile_limits::native_instances) {
            catalog_.diagnostics.error(holder.at, "too many blocks do I/O",
                                       fmt::format("the limit on I/O blocks is {}", index));
            return;
        }

        std::byte* const pins = executable_.initial_memory.data() + offset;
        std::memcpy(pins, &index, sizeof index);

        NativeInstance instance{path, &type, holder.at, offset, {}, {pins, pins + type.size}};
        auto wires = catalog_.passed_native_wires[&type];
        for (const auto& wire : catalog_.native_wires[&holder]) {
            if (std::ranges::count(wires, wire.pin, &NativeWire::pin) == 0) {
                wires.push_back(wire);
            }
        }

        for (const auto& wire : wires) {
            instance.wires.push_back({wire.pin->name, wire.at, wire.constant.has_value()});
            if (wire.constant) {
                std::ranges::copy(*wire.constant, instance.wiring.begin() + wire.pin->offset);
            }
        }
        executable_.natives.push_back(std::move(instance));
    }

    Catalog& catalog_;
    Executable& executable_;
    std::unordered_map<const Type*, bool> has_native_;
};

} // namespace

void list_native_instances(Catalog& catalog) {
    NativeLister lister{catalog};
    for (const auto& global : catalog.globals) {
        if (const Field& field = *global.field; field.type) {
            lister.search(field, *field.type, field.name, field.offset);
        }
    }
}

} // namespace takt::check
