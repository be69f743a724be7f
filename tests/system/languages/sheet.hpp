// Draws a body in PLCopen XML. Each element lies below the one before, unless it is placed.
#pragma once

#include <string>
#include <vector>

namespace takt::test {

/// Where a wire starts.
struct Output {
    int id = 0;
    std::string pin;

    Output operator[](const std::string& name) const { return {id, name}; }
};

/// The wires that end at one input.
using Wires = std::vector<Output>;

struct Input {
    std::string name;
    Wires wires;
    std::string attributes;
};

class Sheet {
public:
    /// The position of the next element.
    Sheet& at(int x, int y);

    /// The output of the element that will be added after `skipped` others.
    Output ahead(int skipped = 0) const { return {count_ + 1 + skipped}; }

    Output add(const std::string& tag, const Wires& from = {}, const std::string& attributes = {},
               const std::string& inside = {});

    Output rail() { return add("leftPowerRail"); }
    Output contact(const Wires& from, const std::string& variable,
                   const std::string& attributes = {});
    Output coil(const Wires& from, const std::string& variable, const std::string& attributes = {});
    Output in(const std::string& expression, const std::string& attributes = {});
    Output out(const Output& from, const std::string& variable, const std::string& attributes = {});

    /// `name` is "ADD" or "timer:TON". An output is a name, or a name, a space and attributes.
    Output block(const std::string& name, const std::vector<Input>& inputs,
                 const std::vector<std::string>& outputs = {"OUT"},
                 const std::string& attributes = {}, const std::string& inside = {});

    Output step(const Wires& from, const std::string& name, const std::string& inside = {});
    Output transition(const Wires& from, const std::string& condition,
                      const std::string& attributes = {});

    /// `language` is "LD", "FBD" or "SFC".
    std::string as(const std::string& language) const;

private:
    std::string xml_;
    int count_ = 0;
    std::string position_;
};

std::string connection_point(const Wires& from);

} // namespace takt::test
