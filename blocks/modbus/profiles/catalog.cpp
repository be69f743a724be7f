#include "modbus/profiles/catalog.hpp"

#include "base/names.hpp"
#include "devices/devices.hpp"
#include "modbus/profiles/read_profile.hpp"

#include <stdexcept>

namespace takt::modbus {
namespace {

const std::vector<ProfilePtr>& built_in_profiles() {
    static const auto profiles = [] {
        std::vector<ProfilePtr> all;
        for (const auto& source : devices::built_in_sources()) {
            Diagnostics diagnostics;
            auto profile = load_profile(source, diagnostics);
            if (!profile) {
                throw std::logic_error{diagnostics.render()};
            }
            all.push_back(std::make_shared<const Profile>(std::move(*profile)));
        }
        return all;
    }();
    return profiles;
}

} // namespace

ProfileCatalog::ProfileCatalog() : profiles_{built_in_profiles()} {}

ProfilePtr ProfileCatalog::add(const Source& source, Diagnostics& diagnostics) {
    auto profile = load_profile(source, diagnostics);
    if (!profile) {
        return nullptr;
    }

    if (const auto other = find(profile->type)) {
        if (std::ranges::count(built_in_profiles(), other) == 0) {
            diagnostics.error(profile->at,
                              "there is already a profile of type '" + other->type + "'",
                              "it is at " + to_string(other->at));
            return nullptr;
        }
        std::erase(profiles_, other);
    }
    return profiles_.emplace_back(std::make_shared<const Profile>(std::move(*profile)));
}

ProfilePtr ProfileCatalog::find(std::string_view type) const {
    const auto found = std::ranges::find_if(
        profiles_, [&](const ProfilePtr& profile) { return same_name(profile->type, type); });
    return found != profiles_.end() ? *found : nullptr;
}

std::vector<std::string> ProfileCatalog::types() const {
    std::vector<std::string> names;
    names.reserve(profiles_.size());
    for (const auto& profile : profiles_) {
        names.push_back(profile->type);
    }
    return names;
}

} // namespace takt::modbus
