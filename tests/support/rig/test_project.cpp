#include "rig/test_project.hpp"

#include <fmt/core.h>

namespace takt::test {

TestProject project_of(const Sketch& sketch) {
    return {.text = fmt::format("PROGRAM Sketch VAR {} END_VAR\n{}\nEND_PROGRAM\n{}\n"
                                "CONFIGURATION Plant VAR_GLOBAL {} END_VAR\n"
                                "TASK Cyclic(INTERVAL := T#10ms, PRIORITY := 0);\n"
                                "PROGRAM Main WITH Cyclic : Sketch;\n"
                                "END_CONFIGURATION\n",
                                sketch.variables, sketch.body, sketch.pous, sketch.globals),
            .dialect = sketch.dialect,
            .file_name = "sketch.st"};
}

TestProject project_with(const std::string& elements, const std::string& types) {
    const bool has_task = elements.find("<task") != std::string::npos;
    const auto* task = has_task ? "" : R"(<task name="Main" interval="10ms"/>)";
    return {.text = R"(<project name="test"><source file="types.st"/>)" + elements + task +
                    "</project>",
            .sources = {{"types.st", types}}};
}

std::string project_text(const std::string& elements, const std::string& task) {
    return "<project name='test'>\n" + elements +
           "\n<task name='Main' interval='1ms' watchdog='60s'>\n" + task + "\n</task></project>\n";
}

} // namespace takt::test
