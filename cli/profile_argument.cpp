#include "cli/profile_argument.hpp"

#include "base/decode.hpp"
#include "base/names.hpp"
#include "cli/command.hpp"

#include <fmt/format.h>

namespace takt::cli {

modbus::ProfilePtr profile_argument(const std::string& type, std::vector<std::string> others) {
    modbus::ProfileCatalog catalog;
    if (auto built_in = catalog.find(type)) {
        return built_in;
    }

    // A type is a name, so anything else is meant as a file.
    if (type.find_first_of("./") == std::string::npos) {
        const auto types = catalog.types();
        others.insert(others.end(), types.begin(), types.end());

        const auto hint = did_you_mean(type, others);
        throw std::runtime_error{fmt::format(
            "there is no type '{}'; {}", type,
            hint.empty()
                ? fmt::format("give a profile's file, or one of {}", fmt::join(others, ", "))
                : hint)};
    }

    Diagnostics diagnostics;
    const auto bytes = read_file(type, diagnostics);
    const auto source = bytes ? decode_text(type, *bytes, diagnostics) : nullptr;
    auto profile = source ? catalog.add(*source, diagnostics) : nullptr;
    print_error(diagnostics.render());
    return profile;
}

} // namespace takt::cli
