#include "base/names.hpp"
#include "load/build.hpp"
#include "load/st/grammar.hpp"
#include "model/memory_map.hpp"

#include <fmt/core.h>

namespace takt::st {
namespace {

using syntax::make_type;
using syntax::TypeSpecPtr;
using syntax::Variable;

struct SectionKeyword {
    std::string_view word;
    Section section{};
};

constexpr SectionKeyword section_keywords[] = {
    {"VAR", Section::local},          {"VAR_INPUT", Section::input},
    {"VAR_OUTPUT", Section::output},  {"VAR_IN_OUT", Section::in_out},
    {"VAR_TEMP", Section::temporary}, {"VAR_EXTERNAL", Section::external},
    {"VAR_GLOBAL", Section::global},  {"VAR_STAT", Section::local}};

const SectionKeyword* section_keyword_at(const Cursor& in) {
    const auto* found = std::ranges::find_if(
        section_keywords, [&](const SectionKeyword& keyword) { return in.at(keyword.word); });
    return found == std::end(section_keywords) ? nullptr : found;
}

TypeSpecPtr read_nested_type(Cursor& in, std::size_t depth);

/// Takes a comma. If a name and then one of `followers` come instead, reports the missing comma and
/// continues the list.
bool list_continues(Cursor& in, Words followers) {
    const auto follows = [&](std::string_view word) { return in.peek(1).is(word); };
    if (in.at(Token::Kind::name) && std::ranges::any_of(followers, follows)) {
        in.report_expected("','");
        return true;
    }
    return in.accept(",");
}

syntax::Range read_range(Cursor& in) {
    auto low = read_expression(in);
    in.expect("..", "a range is written 1..10");
    return {std::move(low), read_expression(in)};
}

TypeSpecPtr read_array_type(Cursor& in, std::size_t depth) {
    const auto at = in.position_of(in.take());
    syntax::ArrayType array;
    bool is_open = false;
    in.expect("[");
    do {
        if (in.accept("*")) {
            is_open = true;
        } else {
            array.dimensions.push_back(read_range(in));
        }
    } while (in.accept(","));

    in.expect("]");
    in.expect("OF");
    array.element = read_nested_type(in, depth + 1);
    return is_open ? make_type(at, syntax::UnsupportedType{"ARRAY[*]"})
                   : make_type(at, std::move(array));
}

TypeSpecPtr read_enum_type(Cursor& in, Position at, std::string base) {
    syntax::EnumType enumeration{.base = std::move(base)};
    in.expect("(");
    do {
        syntax::EnumType::Value value{in.position(), in.expect_name("the name of a value")};
        value.number = in.accept(":=") ? read_expression(in) : nullptr;
        enumeration.values.push_back(std::move(value));
    } while (list_continues(in, {",", ")", ":="}));

    in.expect(")");
    if (in.at(Token::Kind::name) && !in.peek().starts_line) {
        enumeration.base = in.take().text;
    }
    return make_type(at, std::move(enumeration));
}

TypeSpecPtr read_named_type(Cursor& in) {
    const auto at = in.position();
    const bool is_string = in.at_any({"STRING", "WSTRING"});
    syntax::NamedType type{in.expect_name("a type")};
    while (in.accept(".")) {
        type.name += "." + in.expect_name("a type");
    }

    if (is_string && in.at_any({"[", "("})) {
        const auto* closer = in.take().is("[") ? "]" : ")";
        type.length = read_expression(in);
        in.expect(closer);
    } else if (in.at("(") && in.peek(1).is_word() && (in.peek(2).is(":=") || in.peek(2).is(","))) {
        return read_enum_type(in, at, std::move(type.name));
    } else if (in.accept("(")) {
        type.subrange = read_range(in);
        in.expect(")");
    }
    return make_type(at, std::move(type));
}

TypeSpecPtr read_nested_type(Cursor& in, std::size_t depth) {
    if (depth >= limits::type_nesting.value) {
        in.fail_on_limit(limits::type_nesting);
    }

    const auto at = in.position();
    if (in.peek(1).is("[") && !in.at_any({"STRING", "WSTRING"})) {
        in.correct_typo({"ARRAY"});
    } else if (in.peek(1).kind == Token::Kind::name && in.peek(2).is(":")) {
        in.correct_typo({"STRUCT"});
    }

    if (in.at("ARRAY")) {
        return read_array_type(in, depth);
    }
    if (in.at("(")) {
        return read_enum_type(in, at, {});
    }
    if (in.accept("STRUCT")) {
        return make_type(at, syntax::StructType{read_variables(in, {}, "END_STRUCT", depth + 1)});
    }
    if (in.peek(2).is(":") && in.accept("UNION")) {
        read_variables(in, {}, "END_UNION", depth + 1);
        return make_type(at, syntax::UnsupportedType{"UNION"});
    }
    if (in.at("REF_TO") || (in.at_any({"POINTER", "REFERENCE"}) && in.peek(1).is("TO"))) {
        auto feature = fold(in.take().text);
        feature += in.accept("TO") ? " TO" : "";
        read_nested_type(in, depth + 1);
        return make_type(at, syntax::UnsupportedType{std::move(feature)});
    }
    return read_named_type(in);
}

/// `%IX0.1`, `D100` or `W0.03`. The checker says whether it exists.
std::string read_address(Cursor& in) {
    if (in.at(Token::Kind::address)) {
        return std::string{in.take().text};
    }

    auto text = in.expect_name("an address");
    if (in.accept(".")) {
        text += fmt::format(".{}", in.take().text);
    }
    return text;
}

void read_location(Cursor& in, Variable& variable) {
    variable.address_at = in.position();
    variable.address = read_address(in);
    if (variable.name.empty()) {
        const auto address = parse_address(variable.address);
        variable.name = address ? address->text : variable.address;
    }
    if (variable.address.ends_with('*')) {
        in.context().errors->warning(variable.address_at,
                                     fmt::format("'{}' has no address yet", variable.name),
                                     "it is an ordinary variable until you give it one");
        variable.address.clear();
    }
}

/// Each variable is added as soon as its name is known, so that a mistake further on in the line
/// does not make every use of it an error too.
void read_declaration(Cursor& in, const Variable& common, std::size_t depth,
                      std::vector<Variable>& variables) {
    const auto first = variables.size();
    do {
        auto variable = common;
        variable.at = in.position();
        variable.type = make_type(variable.at, syntax::Invalid{});
        if (!in.at("AT") || in.peek(1).kind != Token::Kind::address) {
            variable.name = in.expect_name("a variable's name");
        }
        variables.push_back(std::move(variable));
        if (in.accept("AT")) {
            read_location(in, variables.back());
        }
    } while (list_continues(in, {",", ":"}));

    in.expect(":", "a declaration is written Name : TYPE;");
    const auto declared = std::span{variables}.subspan(first);
    const auto type = read_nested_type(in, depth);
    const auto edge = in.accept("R_EDGE")   ? syntax::Edge::rising
                      : in.accept("F_EDGE") ? syntax::Edge::falling
                                            : syntax::Edge::none;
    if (in.at("=")) {
        in.fail_expecting("':='", "an initial value is written Name : TYPE := value;");
    }
    if (in.at("AT")) {
        in.fail_expecting("';'", "the address comes before the type: Name AT %IX0.0 : BOOL;");
    }

    const auto initial = in.accept(":=") ? read_initial_value(in) : nullptr;
    if (!std::holds_alternative<syntax::StructType>(type->node) || in.at(";")) {
        in.expect_semicolon();
    }

    const auto comment = in.comment_beside();
    for (auto& variable : declared) {
        variable.type = type;
        variable.edge = edge;
        variable.initial = initial;
        variable.comment = comment;
    }
}

/// Whether the next tokens cannot be a declaration, which means that an END_ keyword is missing.
bool is_past_declarations(const Cursor& in) {
    if (in.at(Token::Kind::keyword)) {
        return !in.peek(1).is(":") && !in.peek(1).is(",");
    }

    // `Limit := INT;` may be a mistyped declaration or a statement. The next keyword that starts a
    // line decides.
    if (!in.peek(1).is(":=") && !in.peek(1).is("(") && !in.peek(1).is(".")) {
        return in.at_unit_boundary();
    }
    std::size_t ahead = 0;
    while (in.peek(ahead).kind != Token::Kind::end &&
           (in.peek(ahead).kind != Token::Kind::keyword || !in.peek(ahead).starts_line)) {
        ++ahead;
    }
    return !in.peek(ahead).is("END_VAR") && !in.peek(ahead).is("END_STRUCT");
}

} // namespace

TypeSpecPtr read_type(Cursor& in) {
    return read_nested_type(in, 0);
}

std::vector<Variable> read_variables(Cursor& in, const Variable& common, std::string_view closer,
                                     std::size_t depth) {
    std::vector<Variable> variables;
    while (true) {
        if (!in.peek(1).is(":") && !in.peek(1).is(",") && !in.peek(1).is("AT")) {
            in.correct_typo({closer});
        }
        if (in.accept(closer)) {
            return variables;
        }
        if (in.accept(";")) {
            continue;
        }
        if (is_past_declarations(in)) {
            in.report_expected(fmt::format("'{}'", closer), fmt::format("add {}", closer));
            return variables;
        }

        if (!try_parse([&] { read_declaration(in, common, depth, variables); })) {
            in.skip_until({";", closer});
            if (in.at_unit_boundary()) {
                return variables;
            }
        }
    }
}

bool at_variable_section(Cursor& in) {
    const bool declaration_follows =
        in.peek(1).kind == Token::Kind::name &&
        (in.peek(2).is(":") || in.peek(2).is(",") || in.peek(2).is("AT") || in.peek(3).is(":"));
    if (declaration_follows && !section_keyword_at(in)) {
        in.correct_typo({"VAR", "VAR_INPUT", "VAR_OUTPUT", "VAR_IN_OUT", "VAR_TEMP", "VAR_EXTERNAL",
                         "VAR_GLOBAL"});
    }
    return section_keyword_at(in) != nullptr;
}

std::vector<Variable> read_variable_section(Cursor& in) {
    Variable common{.section = section_keyword_at(in)->section};
    if (in.at("VAR_STAT")) {
        in.context().refuse(in.position(), "static variables", "declare a global instead");
    }
    in.take();

    // A qualifier is followed by a name, and a variable's name never is.
    while (in.peek(1).is_word() && (!in.peek(1).is("AT") || in.peek(1).starts_line)) {
        in.correct_typo({"CONSTANT", "RETAIN", "PERSISTENT", "NON_RETAIN"});
        if (in.accept("CONSTANT")) {
            common.constant = true;
        } else if (in.accept("RETAIN") || in.accept("PERSISTENT")) {
            common.retain = true;
        } else if (!in.accept("NON_RETAIN")) {
            break;
        }
    }

    auto variables = read_variables(in, common, "END_VAR");
    in.accept(";");
    return variables;
}

} // namespace takt::st
