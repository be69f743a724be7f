#include "analysis/check/initial_values.hpp"

#include "analysis/check/expressions.hpp"
#include "analysis/check/implicit_conversions.hpp"
#include "analysis/check/places.hpp"

#include <fmt/core.h>

#include <cstring>

namespace takt::check {
namespace {

/// The nested form `[[1, 2], [3, 4]]` gives the rows of an array of several dimensions.
void add_elements(Scope& scope, Position at, const syntax::ArrayValue& values, const Type& type,
                  std::uint64_t& next, Initial& initial) {
    for (const auto& run : values.runs) {
        const auto* row = run.value ? std::get_if<syntax::ArrayValue>(&run.value->node) : nullptr;
        if (row && run.count == 1 && type.element->kind != TypeKind::array) {
            add_elements(scope, run.value->at, *row, type, next, initial);
            continue;
        }

        if (run.count > type.element_count() - next) {
            scope.diagnostics.error(run.value ? run.value->at : at,
                                    fmt::format("too many initial values for {}", type.name),
                                    fmt::format("it has {} elements", type.element_count()));
            return;
        }
        if (run.value) {
            initial.parts.push_back({.first = next,
                                     .count = run.count,
                                     .value = check_initial(scope, *run.value, *type.element)});
        }
        next += run.count;
    }
}

Initial check_members(Scope& scope, const syntax::StructValue& values, const Type& type) {
    Initial initial;
    for (const auto& member : values.members) {
        const Field* field = find_member(scope, member.at, type, member.pin);
        if (!field) {
            continue;
        }
        if (field->storage != Field::Storage::inside || field->constant ||
            field->type->kind == TypeKind::data) {
            scope.diagnostics.error(
                member.at, fmt::format("'{}' cannot be given an initial value here", field->name));
            continue;
        }
        initial.parts.push_back(
            {.field = field, .value = check_initial(scope, *member.value, *field->type)});
    }
    return initial;
}

class Initialiser {
public:
    /// Without `memory`, located variables are left out.
    Initialiser(const Catalog& catalog, Memory memory) : catalog_{catalog}, memory_{memory} {}

    void field(const Field& field, std::byte* owner) {
        const auto own = catalog_.field_initials.find(&field);
        const bool has_own = own != catalog_.field_initials.end();
        const bool is_absolute = field.storage == Field::Storage::absolute;
        if (!field.type || field.section == Section::external ||
            (is_absolute ? memory_.empty() : field.storage != Field::Storage::inside)) {
            return;
        }

        std::byte* const at = (is_absolute ? memory_.data() : owner) + field.offset;
        if (field.bit) {
            if (has_own && !own->second.bytes.empty()) {
                *at &= ~(std::byte{1} << *field.bit);
                *at |= own->second.bytes.front() << *field.bit;
            }
            return;
        }

        // Of several variables at one located address, the last sets the value, even to 0.
        if (field.address.starts_with('%')) {
            std::memset(at, 0, field.type->size);
        }
        value(*field.type, at, has_own ? &own->second : nullptr);
    }

    void value(const Type& type, std::byte* at, const Initial* own) {
        for (const auto& member : type.fields) {
            field(member, at);
        }
        if (type.kind == TypeKind::array) {
            value(*type.element, at, nullptr);
            repeat(at, type.element->size, type.element_count());
        }

        const auto inherited = catalog_.type_initials.find(&type);
        if (inherited != catalog_.type_initials.end()) {
            apply(inherited->second, type, at);
        }
        if (own) {
            apply(*own, type, at);
        }
    }

private:
    static void repeat(std::byte* first, std::size_t size, std::uint64_t count) {
        if (std::all_of(first, first + size, [](std::byte b) { return b == std::byte{}; })) {
            return;
        }
        for (std::uint64_t i = 1; i < count; ++i) {
            std::memcpy(first + i * size, first, size);
        }
    }

    static void apply(const Initial& initial, const Type& type, std::byte* at) {
        std::ranges::copy(initial.bytes, at);
        for (const auto& part : initial.parts) {
            if (part.field) {
                apply(part.value, *part.field->type, at + part.field->offset);
                continue;
            }
            for (std::uint64_t i = part.first; i < part.first + part.count; ++i) {
                apply(part.value, *type.element, at + i * type.element->size);
            }
        }
    }

    const Catalog& catalog_;
    Memory memory_;
};

} // namespace

Initial check_initial(Scope& scope, const syntax::Expression& expression, const Type& type) {
    const auto* elements = std::get_if<syntax::ArrayValue>(&expression.node);
    const auto* members = std::get_if<syntax::StructValue>(&expression.node);
    const bool has_members = type.kind == TypeKind::structure || type.kind == TypeKind::block;

    if (elements && type.kind == TypeKind::array) {
        Initial initial;
        std::uint64_t next = 0;
        add_elements(scope, expression.at, *elements, type, next, initial);
        return initial;
    }
    if (members && has_members) {
        return check_members(scope, *members, type);
    }
    if (std::holds_alternative<syntax::Invalid>(expression.node)) {
        return {};
    }
    if (elements || members || has_members || type.kind == TypeKind::array) {
        scope.diagnostics.error(expression.at,
                                fmt::format("this is no initial value for {}", type.name),
                                type.kind == TypeKind::array ? "write it as [1, 2, 3]"
                                : has_members                ? "write it as (Name := value)"
                                                             : "give a single value");
        return {};
    }

    const auto code = coerce(scope, check_expression(scope, expression, &type), type);
    if (!code || !require_constant(scope, expression.at, *code)) {
        return {};
    }
    return {ir::bytes_of(*code, type)};
}

void set_initial(Scope& scope, const Field& field, const syntax::ExpressionPtr& expression) {
    if (expression) {
        auto initial = check_initial(scope, *expression, *field.type);
        scope.catalog.field_initials[&field] = std::move(initial);
    }
}

void initialise_global(const Catalog& catalog, const Field& global, Memory memory) {
    Initialiser{catalog, memory}.field(global, nullptr);
}

std::vector<std::byte> initial_image(const Catalog& catalog, const Type& type, const Field* field) {
    // After an error the layouts cannot be trusted, and no code is made from the image.
    if (catalog.diagnostics.has_errors()) {
        return {};
    }

    std::vector<std::byte> image(type.size);
    const auto own = catalog.field_initials.find(field);
    const bool has_own = own != catalog.field_initials.end();
    Initialiser{catalog, {}}.value(type, image.data(), has_own ? &own->second : nullptr);
    return image;
}

} // namespace takt::check
