// The running program as the Logic view shows it, a task or an instance at a time. Any thread may
// call these, and they throw InputError for a name that the program does not have.
#pragma once

#include "web/variables.hpp"

namespace takt::web {

/// An empty name is the first task.
Json task_logic_json(const ProgramVersion& program, const std::string& name);

/// `body` names an action or a transition. If it is empty, the instance's own body is meant.
Json instance_logic_json(const ProgramVersion& program, const std::string& path,
                         const std::string& body);

} // namespace takt::web
