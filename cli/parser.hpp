// Reads the command line into the project's types, and says what it expects where it cannot. It is
// for the main thread. CLI11 does the work, and stays behind this header: it is slow to compile.
#pragma once

#include "base/number_text.hpp"

#include <fmt/core.h>

#include <chrono>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace CLI {
class App;
class Option;
} // namespace CLI

namespace takt::cli {

/// The command line is wrong, so nothing has been done.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;

    UsageError(const std::string& option, const std::string& problem)
        : std::runtime_error{option + ": " + problem} {}
};

/// Throws UsageError.
template <class Number>
Number number_of(const std::string& option, const std::string& text, Number low, Number high) {
    const auto number = number_from<Number>(text);
    if (!number || !(*number >= low && *number <= high)) {
        throw UsageError{option,
                         fmt::format("'{}' is not a number from {} to {}", text, low, high)};
    }
    return *number;
}

/// An option or an argument that has been declared, for setting its rules.
class Option {
public:
    explicit Option(CLI::Option* declared) : declared_{declared} {}

    Option& required();
    Option& needs(Option other);
    Option& excludes(Option other);
    Option& or_environment(const std::string& variable);
    Option& split_at_commas();

private:
    CLI::Option* declared_;
};

/// One command's options, whose names start with `--`, and its arguments. Every target must live
/// as long as the command, which it does if `action` owns it.
class Command {
public:
    explicit Command(CLI::App* declared) : declared_{declared} {}

    /// `read` throws UsageError.
    Option value(const std::string& name, const std::string& placeholder, const std::string& help,
                 const std::function<void(const std::string&)>& read);

    Option text(const std::string& name, const std::string& placeholder, std::string& target,
                const std::string& help);

    /// An option that may be repeated, or all the remaining arguments.
    Option texts(const std::string& name, const std::string& placeholder,
                 std::vector<std::string>& target, const std::string& help);

    Option flag(const std::string& name, const std::function<void()>& set, const std::string& help);
    Option flag(const std::string& name, bool& target, const std::string& help);

    /// `target` is a Number, or an optional one.
    template <class Number, class Target>
    Option number(const std::string& name, const std::string& placeholder, Target& target,
                  Number low, Number high, const std::string& help) {
        return value(name, placeholder, help, [=, &target](const std::string& text) {
            target = number_of(name, text, low, high);
        });
    }

    /// `target` is a duration, or an optional one.
    template <class Target>
    Option duration(const std::string& name, Target& target, std::chrono::nanoseconds least,
                    const std::string& help) {
        return value(name, "TIME", help, [=, &target](const std::string& text) {
            target = duration_of(name, text, least);
        });
    }

    /// The enumeration's values have these names.
    template <class Enumeration>
    Option choice(const std::string& name, std::optional<Enumeration>& target,
                  const std::vector<std::string>& names, const std::string& help) {
        return index_among(name, names, help, [&target](std::ptrdiff_t index) {
            target = static_cast<Enumeration>(index);
        });
    }

    /// Lets the second argument, which is the last, start with a dash, as in `-.5` or `-inf`.
    void allow_dashed_value() { has_dashed_value_ = true; }

    /// Runs once all arguments have been accepted, and gives the exit status. It may still throw
    /// UsageError.
    std::function<int()> action;

private:
    friend class Parser;

    static std::chrono::nanoseconds duration_of(const std::string& option, const std::string& text,
                                                std::chrono::nanoseconds least);
    Option index_among(const std::string& name, const std::vector<std::string>& names,
                       const std::string& help, const std::function<void(std::ptrdiff_t)>& take);
    void shield_dashed_value(std::vector<std::string>& words) const;

    CLI::App* declared_;
    bool has_dashed_value_ = false;
};

class Parser {
public:
    explicit Parser(const std::string& description);
    ~Parser();

    Command& add(const std::string& name, const std::string& summary);

    /// The command that `words` choose, with its targets filled in. Null if they only asked for
    /// help or the version, which has then been printed. Throws UsageError.
    const Command* parse(std::vector<std::string> words);

    std::string help() const;

    /// "takt run", or "takt" if no command has been recognised.
    std::string chosen() const;

private:
    const Command& command_named(const std::string& word) const;

    std::unique_ptr<CLI::App> program_;
    std::deque<Command> commands_;
};

} // namespace takt::cli
