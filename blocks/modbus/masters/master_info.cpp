#include "modbus/masters/master_info.hpp"

#include "base/xml.hpp"
#include "modbus/masters/masters.hpp"
#include "modbus/masters/plain_blocks.hpp"
#include "modbus/profiles/device_block.hpp"

namespace takt::modbus {
namespace {

std::vector<const Source*> profiles_in(const Project& project) {
    std::vector<const Source*> sources;
    for (const auto& file : project.driver_files) {
        if (file.root == profile_root) {
            sources.push_back(file.source);
        }
    }
    return sources;
}

ProfileCatalog catalog_of(const Project& project, Diagnostics& diagnostics) {
    ProfileCatalog catalog;
    for (const auto* source : profiles_in(project)) {
        catalog.add(*source, diagnostics);
    }
    return catalog;
}

/// A profile with errors still gives its name to a type, so that its blocks add no errors to those.
void declare_if_broken(const Source& source, const ProfileCatalog& catalog, Project& project) {
    Diagnostics reported_already;
    const auto root = xml::parse(source, reported_already);
    const auto name = root ? root->value("type") : "";

    if (!name.empty() && !catalog.find(name)) {
        project.types.push_back({root->at, name, syntax::make_type(root->at, syntax::Invalid{})});
    }
}

} // namespace

void declare_masters(Project& project, Diagnostics& diagnostics) {
    declare_plain_blocks(project);

    const auto catalog = catalog_of(project, diagnostics);
    for (const auto& profile : catalog.profiles()) {
        declare_device(*profile, project, diagnostics);
    }
    for (const auto* source : profiles_in(project)) {
        declare_if_broken(*source, catalog, project);
    }
}

std::vector<MasterInfo> list_masters(const Executable& executable) {
    Diagnostics reported_when_declared;
    const auto catalog = catalog_of(*executable.project, reported_when_declared);

    std::vector<MasterInfo> all;
    for (const auto& instance : executable.natives) {
        MasterInfo info{&instance, make_plain_block(instance.type->name)};

        if (auto profile = info.block ? nullptr : catalog.find(instance.type->name)) {
            auto block = std::make_unique<DeviceBlock>(std::move(profile), instance);
            info.device = block->kind(instance);
            info.block = std::move(block);
        }
        if (info.block) {
            info.block->attach(instance);
            info.preview = info.block->preview(instance, *executable.project);
            all.push_back(std::move(info));
        }
    }
    return all;
}

} // namespace takt::modbus
