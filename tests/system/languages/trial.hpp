// Runs a small project in a Rig, and compares its variables with a timing diagram.
#pragma once

#include "model/declarations.hpp"

#include <map>

namespace takt::test {

/// A variable's value in each scan: one character a scan, as in "0110", or words between spaces.
using Waves = std::map<std::string, std::string>;

struct Trial {
    std::string text; ///< Of a `.st` file or of PLCopen XML.
    std::optional<Dialect> dialect;

    void expect(const Waves& inputs, const Waves& outputs) const;

    /// What checking it reports, without the places, one message a line.
    std::string messages() const;
};

/// A project that runs `body` every 10 ms as the program `Main`. `globals` is such as
/// "a b : BOOL; n : INT". `in_pou` is more XML for the `<pou>`, and `pous` more for `<pous>`.
std::string plcopen(const std::string& globals, const std::string& body,
                    const std::string& in_pou = {}, const std::string& pous = {});

/// The same as a `.st` file, with `globals` in Structured Text.
std::string text_project(const std::string& globals, const std::string& body);

/// The `<variable>` elements for such as "a b : BOOL; n : INT".
std::string variables(const std::string& declarations);

/// A `<ST>` element.
std::string st(const std::string& text);

} // namespace takt::test
