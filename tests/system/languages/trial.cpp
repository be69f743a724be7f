#include "trial.hpp"

#include "rig/rig.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace takt::test {
namespace {

std::vector<std::string> values_of(const std::string& wave) {
    std::vector<std::string> values;
    std::istringstream words{wave};
    for (std::string word; words >> word;) {
        values.push_back(word);
    }

    if (wave.find(' ') == std::string::npos) {
        values.clear();
        std::ranges::transform(wave, std::back_inserter(values),
                               [](char digit) { return std::string{digit}; });
    }
    return values;
}

} // namespace

void Trial::expect(const Waves& inputs, const Waves& outputs) const {
    Rig rig{TestProject{text, dialect}};
    std::map<std::string, std::vector<std::string>> seen;
    for (std::size_t scan = 0; scan < values_of(outputs.begin()->second).size(); ++scan) {
        for (const auto& [name, wave] : inputs) {
            // A dot leaves the variable as the program left it.
            if (const auto value = values_of(wave).at(scan); value != ".") {
                rig.set(name, value);
            }
        }

        ASSERT_FALSE(rig.scan());
        for (const auto& [name, wave] : outputs) {
            seen[name].push_back(rig.get(name));
        }
    }

    for (const auto& [name, wave] : outputs) {
        EXPECT_EQ(seen[name], values_of(wave)) << "for " << name;
    }
}

std::string Trial::messages() const {
    const auto diagnostics = diagnose(TestProject{text, dialect});
    std::string lines;
    for (const auto& diagnostic : diagnostics.all()) {
        lines += (lines.empty() ? "" : "\n") + diagnostic.message;
    }
    return lines;
}

std::string variables(const std::string& declarations) {
    std::string xml;
    std::istringstream groups{declarations};
    for (std::string group; std::getline(groups, group, ';');) {
        const auto colon = group.find(':');
        std::istringstream names{group.substr(0, colon)};
        for (std::string name; names >> name;) {
            xml += fmt::format("<variable name='{}'><type><derived name='{}'/></type></variable>",
                               name, group.substr(colon + 1));
        }
    }
    return xml;
}

std::string st(const std::string& text) {
    return "<ST><xhtml:p><![CDATA[" + text + "]]></xhtml:p></ST>";
}

std::string plcopen(const std::string& globals, const std::string& body, const std::string& in_pou,
                    const std::string& pous) {
    return fmt::format(R"(<project xmlns="http://www.plcopen.org/xml/tc6_0201">
        <types><pous>{}<pou name="Main" pouType="program">{}<body>{}</body></pou></pous></types>
        <instances><configurations><configuration name="Plant">
            <resource name="Cpu">
                <task name="Cycle" priority="0" interval="T#10ms">
                    <pouInstance name="main" typeName="Main"/>
                </task>
            </resource>
            <globalVars>{}</globalVars>
        </configuration></configurations></instances></project>)",
                       pous, in_pou, body, variables(globals));
}

std::string text_project(const std::string& globals, const std::string& body) {
    return fmt::format(R"(PROGRAM Main
        {}
        END_PROGRAM
        CONFIGURATION Plant
            VAR_GLOBAL {}; END_VAR
            TASK Cycle (INTERVAL := T#10ms, PRIORITY := 0);
            PROGRAM main WITH Cycle : Main;
        END_CONFIGURATION)",
                       body, globals);
}

} // namespace takt::test
