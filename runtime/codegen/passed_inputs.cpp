#include "codegen/passed_inputs.hpp"

#include "analysis/ir/walk.hpp"

namespace takt::codegen {
namespace {

/// What x86-64 has left of its registers for parameters.
constexpr std::size_t most_passed_inputs = 4;

class MentionedFields : public ir::Walker {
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

std::span<const ir::Statement> passable_inputs(std::span<const ir::Statement> before,
                                               const ir::Invoke& call) {
    MentionedFields later;
    std::size_t count = 0;
    for (; count < std::min(before.size(), most_passed_inputs); ++count) {
        const ir::Statement& statement = before[before.size() - 1 - count];
        const auto* assign = std::get_if<ir::Assign>(&statement.node);
        if (!assign || !sets_whole_input(assign->target, call.instance) ||
            !ir::is_harmless(assign->value) || later.fields.contains(&pin_set_by(statement))) {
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
