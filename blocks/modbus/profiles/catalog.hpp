// The device profiles that a project can use. Any thread may use these.
#pragma once

#include "base/diagnostics.hpp"
#include "modbus/profiles/profile.hpp"

namespace takt::modbus {

inline constexpr const char* profile_root = "device";

using ProfilePtr = std::shared_ptr<const Profile>;

/// A device as it is fitted and set.
struct DeviceKind {
    ProfilePtr profile;               ///< Null for a blank device.
    std::vector<unsigned> parameters; ///< As Profile::parameters.
    std::optional<WordOrder> order;   ///< In place of the profile's.

    bool operator==(const DeviceKind&) const = default;
};

class ProfileCatalog {
public:
    /// Starts with the built-in profiles.
    ProfileCatalog();

    /// Adds a profile, replacing a built-in one of that type. Null if it has errors. The profile
    /// may outlive `source`, but its positions may not.
    ProfilePtr add(const Source& source, Diagnostics& diagnostics);

    /// Null if there is none of this type.
    ProfilePtr find(std::string_view type) const;

    const std::vector<ProfilePtr>& profiles() const { return profiles_; }
    std::vector<std::string> types() const;

private:
    std::vector<ProfilePtr> profiles_;
};

} // namespace takt::modbus
