// The only file that sees CLI11.
#include "cli/parser.hpp"

#include "base/names.hpp"
#include "base/time_text.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace takt::cli {

Option& Option::required() {
    declared_->required();
    return *this;
}

Option& Option::needs(Option other) {
    declared_->needs(other.declared_);
    return *this;
}

Option& Option::excludes(Option other) {
    declared_->excludes(other.declared_);
    return *this;
}

Option& Option::or_environment(const std::string& variable) {
    declared_->envname(variable);
    return *this;
}

Option& Option::split_at_commas() {
    declared_->delimiter(',');
    return *this;
}

Option Command::value(const std::string& name, const std::string& placeholder,
                      const std::string& help,
                      const std::function<void(const std::string&)>& read) {
    return Option{
        declared_->add_option_function<std::string>(name, read, help)->type_name(placeholder)};
}

Option Command::text(const std::string& name, const std::string& placeholder, std::string& target,
                     const std::string& help) {
    return value(name, placeholder, help, [&target](const std::string& text) { target = text; });
}

Option Command::texts(const std::string& name, const std::string& placeholder,
                      std::vector<std::string>& target, const std::string& help) {
    auto* option = declared_->add_option(name, target, help)->type_name(placeholder);
    return Option{option->allow_extra_args(option->get_positional())};
}

Option Command::flag(const std::string& name, const std::function<void()>& set,
                     const std::string& help) {
    return Option{declared_->add_flag_callback(name, set, help)};
}

Option Command::flag(const std::string& name, bool& target, const std::string& help) {
    return flag(name, [&target] { target = true; }, help);
}

std::chrono::nanoseconds Command::duration_of(const std::string& option, const std::string& text,
                                              std::chrono::nanoseconds least) {
    const auto duration = parse_duration(text);
    if (!duration) {
        throw UsageError{option, "'" + text + "' is not a time such as 10s or 250us"};
    }
    if (*duration < least || *duration > std::chrono::years{10}) {
        throw UsageError{option, "it must be from " + format_duration(least) + " to ten years"};
    }
    return *duration;
}

Option Command::index_among(const std::string& name, const std::vector<std::string>& names,
                            const std::string& help,
                            const std::function<void(std::ptrdiff_t)>& take) {
    const auto all = CLI::detail::join(names, "|");
    return value(name, all, help, [=](const std::string& text) {
        const auto found = std::ranges::find(names, fold(text), fold);
        if (found == names.end()) {
            throw UsageError{name, "it must be one of " + all};
        }
        take(found - names.begin());
    });
}

/// CLI11 would take the value for a short option, so it goes to the end, behind a `--`.
void Command::shield_dashed_value(std::vector<std::string>& words) const {
    if (!has_dashed_value_ || std::ranges::find(words, "--") != words.end()) {
        return;
    }

    std::vector<std::size_t> arguments;
    for (std::size_t index = 1; index < words.size(); ++index) {
        const auto& word = words[index];
        if (word != "-h" && !word.starts_with("--")) {
            arguments.push_back(index);
        } else if (const auto* option = declared_->get_option_no_throw(word)) {
            index += static_cast<std::size_t>(option->get_items_expected_min());
        }
    }

    if (arguments.size() == 2 && words[arguments[1]].starts_with('-')) {
        const auto dashed = words.begin() + static_cast<std::ptrdiff_t>(arguments[1]);
        std::rotate(dashed, dashed + 1, words.end());
        words.insert(words.end() - 1, "--");
    }
}

Parser::Parser(const std::string& description)
    : program_{std::make_unique<CLI::App>(description, "takt")} {
    program_->set_version_flag("--version", "takt " TAKT_VERSION);
    program_->require_subcommand(1);
}

Parser::~Parser() = default;

Command& Parser::add(const std::string& name, const std::string& summary) {
    return commands_.emplace_back(program_->add_subcommand(name, summary)->group("Commands"));
}

const Command* Parser::parse(std::vector<std::string> words) {
    if (!words.empty() && !words[0].starts_with('-')) {
        command_named(words[0]).shield_dashed_value(words);
    }

    try {
        // CLI11 expects the words in reverse order.
        std::ranges::reverse(words);
        program_->parse(words);
    } catch (const CLI::Success& request) {
        program_->exit(request);
        return nullptr;
    } catch (const CLI::ParseError& error) {
        throw UsageError{error.what()};
    }
    return &command_named(program_->get_subcommands().at(0)->get_name());
}

/// Suggests a command for a misspelt one. CLI11 would only say that a command is required.
const Command& Parser::command_named(const std::string& word) const {
    std::vector<std::string> names;
    for (const auto& command : commands_) {
        if (names.emplace_back(command.declared_->get_name()) == word) {
            return command;
        }
    }

    const auto hint = did_you_mean(word, names);
    throw UsageError{"there is no command '" + word + "'" + (hint.empty() ? "" : "; " + hint)};
}

std::string Parser::help() const {
    return program_->help();
}

std::string Parser::chosen() const {
    const auto recognised = program_->get_subcommands();
    return recognised.empty() ? "takt" : "takt " + recognised[0]->get_name();
}

} // namespace takt::cli
