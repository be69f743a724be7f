#include "analysis/check/steps.hpp"

#include "analysis/check/places.hpp"
#include "analysis/check/text_functions.hpp"

namespace takt::check {

void Steps::append(ir::Statements statements) {
    std::ranges::move(statements, std::back_inserter(statements_));
}

void Steps::assign(ir::Place target, ir::ExpressionPtr value) {
    if (target.type->is_text()) {
        add(ir::Evaluate{copy_text(std::move(target), std::move(value))});
    } else {
        add(ir::Assign{std::move(target), std::move(value)});
    }
}

void Steps::add_if(ir::ExpressionPtr condition, ir::Statements then, ir::Statements otherwise) {
    if (const auto known = ir::integer_value(*condition)) {
        append(*known != 0 ? std::move(then) : std::move(otherwise));
        return;
    }

    ir::If node{.otherwise = std::move(otherwise)};
    node.branches.push_back({std::move(condition), std::move(then)});
    add(std::move(node));
}

ir::Place Steps::wire(const Type& type) {
    return place_of(catalog_.add_wire(at_, type));
}

ir::ExpressionPtr Steps::once(ir::ExpressionPtr expression) {
    const auto* load = std::get_if<ir::Load>(&expression->node);
    const bool is_wire = load && load->place.root && load->place.root->section == Section::wire;
    const bool is_address = load && !expression->type->is_scalar();
    if (ir::is_constant(*expression) || (is_wire && load->place.subscripts.empty())) {
        return expression;
    }
    if (is_address) {
        return ir::load(once(load->place));
    }

    auto held = wire(*expression->type);
    assign(held, std::move(expression));
    return ir::load(std::move(held));
}

ir::Place Steps::once(ir::Place place) {
    for (auto& subscript : place.subscripts) {
        subscript.index = once(subscript.index);
    }
    return place;
}

} // namespace takt::check
