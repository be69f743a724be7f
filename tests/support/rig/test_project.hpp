// The projects that tests run, as text.
#pragma once

#include "model/declarations.hpp"

#include <map>
#include <optional>
#include <string>

namespace takt::test {

struct TestProject {
    std::string text; ///< Of any kind of file that takt loads.
    std::optional<Dialect> dialect;
    std::map<std::string, std::string> sources; ///< The files beside it, by name.
    std::string file_name = "test.xml";
};

/// The parts of a project that has one program, Main, which is called every 10 ms.
struct Sketch {
    std::string variables; ///< What stands between the program's VAR and END_VAR.
    std::string body;
    std::string pous; ///< Types and other POUs.
    std::string globals;
    Dialect dialect = Dialect::takt;
};

TestProject project_of(const Sketch& sketch);

/// A project file with `elements`, and an empty task if they have none. `types` is Structured Text.
TestProject project_with(const std::string& elements, const std::string& types = {});

/// The text of a project file with `elements`, and one task of 1 ms that holds `task`.
std::string project_text(const std::string& elements, const std::string& task);

} // namespace takt::test
