#include "codegen/register_inputs.hpp"

#include "analysis/ir/speculation.hpp"
#include "analysis/ir/walk.hpp"

#include <algorithm>

namespace takt::codegen {
namespace {

/// The number of parameter registers that x86-64 has left for inputs.
constexpr std::size_t max_register_inputs = 4;

class UsedFields : public ir::Walker {
public:
    std::set<const Field*> fields;

private:
    void visit_place(const ir::Place& place) override { fields.insert(place.alias.field); }
};

bool sets_whole_input(const ir::Place& target, const ir::Place& instance) {
    const Field* pin = target.alias.field;
    return target.alias.kind == ir::Alias::Kind::variable && pin->section == Section::input &&
           instance.type->find_field(pin->name) == pin && target.type == pin->type && !target.bit &&
           target.root == instance.root && target.offset == instance.offset + pin->offset &&
           target.subscripts.empty() && instance.subscripts.empty();
}

} // namespace

std::span<const ir::Statement> register_inputs(std::span<const ir::Statement> before,
                                               const ir::Invoke& call) {
    UsedFields later;
    std::size_t count = 0;
    for (; count < std::min(before.size(), max_register_inputs); ++count) {
        const ir::Statement& statement = before[before.size() - 1 - count];
        const auto* assign = std::get_if<ir::Assign>(&statement.node);
        if (!assign || !sets_whole_input(assign->target, call.instance) ||
            !ir::is_speculatable(assign->value) || later.fields.contains(&pin_set_by(statement))) {
            break;
        }
        later.walk(statement);
    }
    return before.last(count);
}

const Field& pin_set_by(const ir::Statement& input) {
    return *std::get<ir::Assign>(input.node).target.alias.field;
}

ir::Place own_pin(const Field& pin) {
    return {.root = &pin, .type = pin.type, .alias = {ir::Alias::Kind::variable, &pin}};
}

} // namespace takt::codegen
