#include "web/parameters.hpp"

#include "base/input_error.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <charconv>

namespace takt::web {
namespace {

/// Null if it is missing.
nlohmann::json member_named(const Request& request, const std::string& name) {
    auto body = nlohmann::json::parse(request.body.empty() ? "{}" : request.body, nullptr, false);
    if (!body.is_object()) {
        throw InputError{"the body must be a JSON object"};
    }
    return std::move(body[name]);
}

} // namespace

std::uint64_t number_parameter(const Request& request, const std::string& name,
                               std::uint64_t fallback, std::uint64_t max) {
    const auto text = request.parameter(name);
    if (text.empty()) {
        return fallback;
    }

    std::uint64_t number = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, number);
    if (error != std::errc{} || stop != end || number > max) {
        throw InputError{fmt::format("'{}' must be a number from 0 to {}", name, max)};
    }
    return number;
}

std::string text_member(const Request& request, const std::string& name) {
    const auto member = member_named(request, name);
    if (member.is_null() || member.is_structured()) {
        throw InputError{fmt::format("the body needs \"{}\", as a string", name)};
    }
    return member.is_string() ? member.get<std::string>() : member.dump();
}

bool flag_member(const Request& request, const std::string& name) {
    const auto member = member_named(request, name);
    if (!member.is_null() && !member.is_boolean()) {
        throw InputError{fmt::format("\"{}\" must be true or false", name)};
    }
    return member.is_boolean() && member.get<bool>();
}

std::vector<std::string> names_in(const Request& request) {
    if (request.method == "GET") {
        std::vector<std::string> names;
        for (auto [next, end] = request.query.equal_range("name"); next != end; ++next) {
            names.push_back(next->second);
        }
        return names;
    }

    const auto names = member_named(request, "names");
    const auto is_string = [](const nlohmann::json& name) { return name.is_string(); };
    if (!names.is_array() || !std::all_of(names.begin(), names.end(), is_string)) {
        throw InputError{"the body needs \"names\", as an array of strings"};
    }
    return names.get<std::vector<std::string>>();
}

} // namespace takt::web
