#include "served_plc.hpp"

#include "host/temp_folder.hpp"
#include "host/wait_until.hpp"
#include "plc/build.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

field::Options on_loopback(field::Options options) {
    options.listen = options.listen.empty() ? "127.0.0.1" : options.listen;
    return options;
}

} // namespace

std::string served_project(std::string_view declarations, std::string_view task) {
    return R"(<project name="served">)" + std::string{declarations} +
           R"(<task name="Main" interval="10ms" watchdog="100s">)" + std::string{task} +
           "</task></project>";
}

std::shared_ptr<const Executable> build_served(std::string_view declarations, std::string_view task,
                                               Diagnostics& diagnostics) {
    const TempFolder folder;
    return build({folder.write("served.xml", served_project(declarations, task))}, diagnostics);
}

std::string block(std::string_view name, std::string_view type, std::string pins,
                  std::uint16_t port) {
    if (const auto at = pins.find("PORT"); at != std::string::npos) {
        pins.replace(at, 4, std::to_string(port));
    }
    return "<block name=\"" + std::string{name} + "\" type=\"" + std::string{type} + "\" " + pins +
           "/>";
}

ServedPlc::Loaded::Loaded(std::shared_ptr<const Executable> built, field::Fieldbus& fieldbus)
    : executable{std::move(built)},
      symbols{*executable},
      binding{fieldbus.bind(*executable)},
      application{executable,
                  {{binding->natives().begin(), binding->natives().end()}, {binding.get()}}} {}

ServedPlc::ServedPlc(std::string_view declarations, std::string_view task, field::Options options)
    : fieldbus_{on_loopback(std::move(options))} {
    loaded_ = load(declarations, task);
    fieldbus_.activate(loaded_->binding);
    executor_.emplace(loaded_->application, clock_);
    scan({}, {});
}

std::unique_ptr<ServedPlc::Loaded> ServedPlc::load(std::string_view declarations,
                                                   std::string_view task) {
    Diagnostics diagnostics;
    auto executable = build_served(declarations, task, diagnostics);
    if (!executable) {
        throw std::invalid_argument{diagnostics.render()};
    }
    return std::make_unique<Loaded>(std::move(executable), fieldbus_);
}

void ServedPlc::reload(std::string_view declarations, std::string_view task) {
    auto next = load(declarations, task);
    std::ranges::copy(loaded_->application.memory().first(areas::end),
                      next->application.memory().begin());
    executor_->replace(next->application);
    fieldbus_.activate(next->binding);
    loaded_ = std::move(next);
}

void ServedPlc::scan(const Values& inputs, std::chrono::nanoseconds time) {
    for (const auto& [name, value] : inputs) {
        loaded_->application.edit(loaded_->symbols.find_leaf(name).patch(value));
    }
    now_ += time;
    executor_->scan_at(now_);
}

ServedPlc::Values ServedPlc::values(const Values& like) const {
    auto found = like;
    for (auto& [name, value] : found) {
        const auto symbol = loaded_->symbols.find_leaf(name);
        value = symbol.text(&loaded_->application.memory()[symbol.offset]);
    }
    return found;
}

void ServedPlc::await(const Values& wanted) {
    const bool came = wait_until([&] {
        scan();
        return values(wanted) == wanted;
    });
    if (!came) {
        expect(wanted);
    }
}

void ServedPlc::expect(const Values& wanted) const {
    EXPECT_EQ(values(wanted), wanted) << "at " << now_.count() / 1'000'000 << " ms";
}

field::ServerStatus ServedPlc::status(std::string_view server) const {
    const auto servers = fieldbus_.status().servers;
    const auto found = std::ranges::find(servers, server, &field::ServerStatus::name);
    return found != servers.end() ? *found : field::ServerStatus{};
}

void ServedPlc::restart() {
    executor_->stop();
    std::ranges::copy(loaded_->executable->initial_memory, loaded_->application.memory().begin());
    loaded_->application.tell_peripherals(&Peripheral::restarted);
    executor_->start();
}

} // namespace takt::test
