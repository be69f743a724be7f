#include "sheet.hpp"

#include "trial.hpp"

#include <fmt/core.h>

#include <utility>

namespace takt::test {

std::string connection_point(const Wires& from) {
    std::string xml;
    for (const auto& output : from) {
        xml += fmt::format("<connection refLocalId='{}' formalParameter='{}'/>", output.id,
                           output.pin);
    }
    return from.empty() ? "" : "<connectionPointIn>" + xml + "</connectionPointIn>";
}

Sheet& Sheet::at(int x, int y) {
    position_ = fmt::format("x='{}' y='{}'", x, y);
    return *this;
}

Output Sheet::add(const std::string& tag, const Wires& from, const std::string& attributes,
                  const std::string& inside) {
    ++count_;
    if (position_.empty()) {
        at(0, 20 * count_);
    }

    xml_ += fmt::format("<{0} localId='{1}' {2}><position {3}/>{4}{5}</{0}>\n", tag, count_,
                        attributes, std::exchange(position_, {}), connection_point(from), inside);
    return {count_};
}

Output Sheet::contact(const Wires& from, const std::string& variable,
                      const std::string& attributes) {
    return add("contact", from, attributes, "<variable>" + variable + "</variable>");
}

Output Sheet::coil(const Wires& from, const std::string& variable, const std::string& attributes) {
    return add("coil", from, attributes, "<variable>" + variable + "</variable>");
}

Output Sheet::in(const std::string& expression, const std::string& attributes) {
    return add("inVariable", {}, attributes, "<expression>" + expression + "</expression>");
}

Output Sheet::out(const Output& from, const std::string& variable, const std::string& attributes) {
    return add("outVariable", {from}, attributes, "<expression>" + variable + "</expression>");
}

Output Sheet::block(const std::string& name, const std::vector<Input>& inputs,
                    const std::vector<std::string>& outputs, const std::string& attributes,
                    const std::string& inside) {
    std::string pins = "<inputVariables>";
    for (const auto& input : inputs) {
        pins += fmt::format("<variable formalParameter='{}' {}>{}</variable>", input.name,
                            input.attributes, connection_point(input.wires));
    }

    pins += "</inputVariables><outputVariables>";
    for (const auto& output : outputs) {
        const auto pin = output.substr(0, output.find(' '));
        pins += fmt::format("<variable formalParameter='{}'{}/>", pin, output.substr(pin.size()));
    }

    const auto colon = name.find(':');
    const auto instance = colon == std::string::npos ? "" : name.substr(0, colon);
    return add("block", {},
               fmt::format("instanceName='{}' typeName='{}' {}", instance, name.substr(colon + 1),
                           attributes),
               pins + "</outputVariables>" + inside);
}

Output Sheet::step(const Wires& from, const std::string& name, const std::string& inside) {
    return add("step", from, fmt::format("name='{}' initialStep='{}'", name, from.empty()), inside);
}

Output Sheet::transition(const Wires& from, const std::string& condition,
                         const std::string& attributes) {
    return add("transition", from, attributes,
               "<condition><inline name=''>" + st(condition) + "</inline></condition>");
}

std::string Sheet::as(const std::string& language) const {
    return fmt::format("<{0}>\n{1}</{0}>", language, xml_);
}

} // namespace takt::test
