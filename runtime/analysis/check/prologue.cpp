#include "analysis/check/prologue.hpp"

#include "analysis/check/lookup.hpp"
#include "analysis/check/values/inferred_types.hpp"
#include "analysis/check/values/lvalue.hpp"
#include "analysis/check/values/statement_builder.hpp"
#include "analysis/ir/build.hpp"

namespace takt::check {
namespace {

void detect_edge(CheckContext& context, StatementBuilder& builder, const Variable& input) {
    const Position at = input.declared->at;
    const Lvalue trigger{ir::place_of(at, *input.trigger)};
    if (const Field* clock = find_member(context, at, *trigger.place.type, "CLK")) {
        builder.assign(member_of(trigger, *clock).place, ir::load(ir::place_of(at, *input.field)));
        builder.add(ir::Invoke{context.tables.pous.of(*trigger.place.type).body, trigger.place});
    }
}

} // namespace

void add_prologue(Tables& tables, Pou& pou) {
    auto context = context_of(tables, pou);
    StatementBuilder builder{tables.memory, pou.declared->at};
    if (pou.eno_can_be_false) {
        builder.assign(ir::place_of(pou.declared->at, *pou.find("ENO")->field), ir::boolean(true));
    }

    for (auto& variable : pou.variables) {
        if (variable.is_inferred()) {
            adopt_type(tables.memory, variable, value_of(pou.declared->at, ir::boolean(false)));
        }

        const Field& field = *variable.field;
        if (field.section == Section::temporary && !pou.is_function()) {
            tables.memory.count_temporary(field.at, *field.type);
            auto image = tables.initial_values.image(*field.type, &field);
            builder.add(ir::Initialise{ir::place_of(field.at, field),
                                       std::make_shared<std::vector<std::byte>>(std::move(image))});
        }
        if (variable.trigger) {
            detect_edge(context, builder, variable);
        }
    }

    builder.append(std::move(pou.body->body));
    pou.body->body = builder.take();
}

} // namespace takt::check
