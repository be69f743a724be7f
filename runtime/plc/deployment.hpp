// One program with all that it needs to run in a PLC. A reload prepares the next beside the
// present one. Its parts say which thread may use them.
#pragma once

#include "modbus/fieldbus.hpp"
#include "plc/program.hpp"
#include "retain/sampler.hpp"
#include "scan/division_log.hpp"

namespace takt {

struct Deployment {
    Deployment(std::shared_ptr<const Program> built, field::Fieldbus& fieldbus);

    std::shared_ptr<const Program> program;
    StateLayout layout;
    std::shared_ptr<field::Binding> binding;
    std::shared_ptr<Sampler> sampler;
    Application application;
    DivisionLog divisions;
};

} // namespace takt
