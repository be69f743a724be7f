#include "modbus/masters/survey.hpp"

#include "base/xml.hpp"
#include "modbus/masters/masters.hpp"
#include "modbus/masters/plain_blocks.hpp"
#include "modbus/profiles/device_block.hpp"

namespace takt::field {
namespace {

Catalog catalog_of(const Project& project, Diagnostics& diagnostics) {
    Catalog catalog;
    for (const auto* source : project.profiles) {
        catalog.add(*source, diagnostics);
    }
    return catalog;
}

/// A profile with errors still gives its name to a type, so that its blocks add no errors to those.
void declare_if_broken(const Source& source, const Catalog& catalog, Project& project) {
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
    for (const auto* source : project.profiles) {
        declare_if_broken(*source, catalog, project);
    }
}

std::vector<Surveyed> survey_masters(const Executable& executable) {
    Diagnostics reported_when_declared;
    const auto catalog = catalog_of(*executable.project, reported_when_declared);

    std::vector<Surveyed> all;
    for (const auto& instance : executable.natives) {
        Surveyed surveyed{&instance, make_plain_block(instance.type->name)};

        if (auto profile = surveyed.block ? nullptr : catalog.find(instance.type->name)) {
            auto block = std::make_unique<DeviceBlock>(std::move(profile), instance);
            surveyed.device = block->kind(instance);
            surveyed.block = std::move(block);
        }
        if (surveyed.block) {
            surveyed.block->attach(instance);
            surveyed.preview = surveyed.block->preview(instance, *executable.project);
            all.push_back(std::move(surveyed));
        }
    }
    return all;
}

} // namespace takt::field
