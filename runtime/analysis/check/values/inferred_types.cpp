#include "analysis/check/values/inferred_types.hpp"

namespace takt::check {

Variable* uninferred_variable(const CheckContext& context, const syntax::Expression& expression) {
    const auto* name = std::get_if<syntax::Name>(&expression.node);
    Variable* variable = name && context.pou ? context.pou->find(name->text) : nullptr;
    const bool is_pending =
        variable && variable->is_inferred() && variable->inference != Resolution::done;
    return is_pending ? variable : nullptr;
}

void adopt_type(MemoryLayout& memory, Variable& variable, const Value& value) {
    if (variable.inference == Resolution::done) {
        return;
    }

    variable.inference = Resolution::done;
    variable.untyped = value.untyped;
    variable.field->type = value.type;
    variable.unsigned_type = value.unsigned_type;
    if (value.is_widened && variable.field->section == Section::wire) {
        variable.widened_type = value.type;
        variable.field->type = value.code->type;
    } else if (value.is_widened) {
        variable.unsigned_type = nullptr;
    }

    // The instance has room only for a scalar, so a larger value goes on the stack.
    if (value && !value.type->is_scalar()) {
        variable.field->storage = Field::Storage::stack;
        memory.count_temporary(value.at, *value.type);
    }
}

} // namespace takt::check
