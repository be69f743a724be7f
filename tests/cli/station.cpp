#include "station.hpp"

#include <modbus.h>

#include <algorithm>

namespace takt::test {

testing::AssertionResult contains(const std::string& text, const std::string& part) {
    if (text.find(part) != std::string::npos) {
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "'" << part << "' is not in:\n" << text;
}

Finished takt(Arguments arguments) {
    arguments.insert(arguments.begin(), takt_program());
    return run(arguments);
}

Hmi::Hmi(std::uint16_t port) {
    modbus_t* context = modbus_new_tcp("127.0.0.1", port);
    context_.reset(context, [](modbus_t* used) {
        modbus_close(used);
        modbus_free(used);
    });

    modbus_set_response_timeout(context, patience.count(), 0);
    EXPECT_TRUE(wait_until([&] { return modbus_connect(context) == 0; }));
}

int Hmi::read(int address) {
    std::uint16_t value = 0;
    if (modbus_read_registers(static_cast<modbus_t*>(context_.get()), address, 1, &value) == 1) {
        return value;
    }
    return errno > MODBUS_ENOBASE ? MODBUS_ENOBASE - errno : lost;
}

bool Hmi::write(int address, std::uint16_t value) {
    return modbus_write_register(static_cast<modbus_t*>(context_.get()), address, value) == 1;
}

std::string Station::project(std::string elements) const {
    for (auto at = elements.find("PORT"); at != std::string::npos; at = elements.find("PORT")) {
        elements.replace(at, 4, std::to_string(port));
    }
    return folder.write("plant.xml", "<project name=\"plant\">\n" + elements + "\n</project>\n");
}

void Station::start(const Arguments& options, const Arguments& environment) {
    Arguments command{takt_program(), "run",      folder / "plant.xml", "--state",
                      state,          "--listen", "127.0.0.1"};
    command.insert(command.end(), options.begin(), options.end());

    plc.emplace(command, environment);
    ASSERT_TRUE(plc->wait_for("RUN: plant")) << plc->errors();
}

Finished Station::control(Arguments command) const {
    command.insert(command.end(), {"--state", state});
    return takt(std::move(command));
}

std::string Station::get(const Arguments& names) const {
    Arguments command{"get"};
    command.insert(command.end(), names.begin(), names.end());

    auto result = control(command);
    std::ranges::replace(result.output, '\n', ' ');
    return result.status == 0 ? result.output.substr(0, result.output.size() - 1) : result.errors;
}

bool Station::status_shows(const std::string& text) const {
    return wait_until([&] { return bool{contains(control({"status"}).output, text)}; });
}

} // namespace takt::test
