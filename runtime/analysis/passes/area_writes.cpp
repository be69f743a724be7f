#include "analysis/passes/area_writes.hpp"

namespace takt::passes {
namespace {

bool counts_as_write(const Access& access) {
    const auto& node = access.statement->node;
    if (access.kind == AccessKind::address) {
        // The data of a native block is left to its driver, which knows the direction and length.
        return access.in_out() && !access.in_out()->constant;
    }

    // Initialise only resets a VAR_TEMP, which is a declared variable.
    return access.kind == AccessKind::write && !std::holds_alternative<ir::Initialise>(node);
}

bool is_in_w_or_d(const Field* root) {
    return root && root->storage == Field::Storage::absolute && root->offset < areas::d.end();
}

} // namespace

std::vector<Executable::AreaWrite> find_area_writes(const Effects& effects) {
    std::vector<Executable::AreaWrite> writes;
    for (const auto& access : effects.all()) {
        const auto& place = *access.place;
        if (!is_in_w_or_d(place.root) || !counts_as_write(access)) {
            continue;
        }

        // An index that is known only at run time may select any part of the variable.
        if (place.subscripts.empty()) {
            writes.push_back({place.at, place.root->offset + place.offset, place.type->size});
        } else {
            writes.push_back({place.at, place.root->offset, place.root->type->size});
        }
    }
    return writes;
}

} // namespace takt::passes
