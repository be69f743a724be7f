// From the tasks and program instances of a configuration, in text or in PLCopen XML, to the tasks
// of the project. One thread at a time.
#pragma once

#include "load/file_context.hpp"

namespace takt {

inline constexpr std::chrono::nanoseconds shortest_interval = std::chrono::microseconds{1};
inline constexpr std::chrono::nanoseconds longest_interval = std::chrono::hours{24};
inline constexpr int lowest_priority = 65535;

struct Resource {
    struct Task {
        Position at;
        std::string name;
        syntax::ExpressionPtr interval; ///< Null for every base period.
        syntax::ExpressionPtr single;   ///< If not null, the task runs when this rises.
        syntax::ExpressionPtr priority; ///< Null for 0.
    };

    struct Program {
        syntax::Variable instance; ///< Without a type if it is declared elsewhere.
        std::string task;          ///< Empty if it has none.
        Position task_at;
        std::vector<syntax::Argument> arguments;
    };

    Position at;
    std::string name;
    std::vector<Task> tasks;
    std::vector<Program> programs;
};

/// The globals that its tasks name must be in the project by now.
void add_resource(Resource resource, const FileContext& file);

/// Once all files are loaded: gives each PROGRAM that has no instance one of its own name, which
/// exists if the program calls or reads it.
void add_program_instances(Project& project);

/// Once all files are loaded: refuses tasks of one name, and gives the base period to those without
/// an interval, and the default to those without a watchdog.
void finish_tasks(Project& project, Diagnostics& diagnostics);

} // namespace takt
