#include "analysis/check/functions/standard_function.hpp"

#include "analysis/check/values/integers.hpp"
#include "analysis/ir/build.hpp"

#include <fmt/core.h>

namespace takt::check {

Value StandardCall::refuse(const Value& input, std::string_view wanted) const {
    context.diagnostics.error(input.at,
                              fmt::format("{} needs {} here, not {}", name, wanted,
                                          input.untyped ? "this number" : input.type->name));
    return {};
}

ir::ExpressionPtr StandardCall::count(std::size_t input) const {
    const auto& value = inputs[input];
    if (!value.type->is_integer() && value.type->kind != TypeKind::enumeration) {
        return refuse(value, "an integer").code;
    }
    return ir::convert(passed_on(value).code, types::lint);
}

} // namespace takt::check
