#include "analysis/ir/texts.hpp"

#include "analysis/ir/build.hpp"

namespace takt::ir {

std::string text_helper(std::string_view operation, const Type& text) {
    return (text.kind == TypeKind::string ? "string." : "wstring.") + std::string{operation};
}

std::vector<ExpressionPtr> with_capacities(const std::vector<ExpressionPtr>& arguments) {
    std::vector<ExpressionPtr> all;
    for (const auto& argument : arguments) {
        all.push_back(argument);
        if (argument->type->is_text()) {
            all.push_back(integer(types::lint, argument->type->capacity()));
        }
    }
    return all;
}

ExpressionPtr copy_text(Place target, ExpressionPtr text) {
    auto name = text_helper("copy", *target.type);
    return helper_call(std::move(name), nullptr,
                       with_capacities({load(std::move(target)), std::move(text)}));
}

ExpressionPtr compare_texts(ExpressionPtr left, ExpressionPtr right) {
    auto name = text_helper("compare", *left->type);
    return helper_call(std::move(name), &types::lint,
                       with_capacities({std::move(left), std::move(right)}));
}

} // namespace takt::ir
