#include "plant.hpp"

#include "host/allocations.hpp"
#include "host/wait_until.hpp"
#include "modbus/protocol/master/requests.hpp"
#include "plc/build.hpp"
#include "wire/hex.hpp"

#include <sstream>

namespace takt::test {
namespace {

std::vector<std::pair<std::string, std::string>> pairs_in(const std::string& text) {
    std::vector<std::pair<std::string, std::string>> pairs;
    std::istringstream words{text};
    for (std::string word; words >> word;) {
        pairs.emplace_back(word.substr(0, word.find('=')), word.substr(word.find('=') + 1));
    }
    return pairs;
}

} // namespace

std::string project_of(const std::string& declarations, const std::string& body) {
    return "<project name='test'>\n" + declarations +
           "\n<task name='Main' interval='1ms' watchdog='60s'>\n" + body + "\n</task></project>\n";
}

std::string check_project(const std::string& project, const std::string& profile) {
    const TempFolder folder;
    folder.write("device.xml", profile);

    Diagnostics diagnostics;
    build({folder.write("test.xml", project)}, diagnostics, BuildGoal::check);
    return diagnostics.render();
}

Plant::Plant(const std::string& declarations, const std::string& body, field::Options options,
             const std::string& profile)
    : bus{std::move(options)} {
    folder_.write("device.xml", profile);
    reload(declarations, body);
}

std::shared_ptr<const Executable> Plant::compile(const std::string& declarations,
                                                 const std::string& body) {
    Diagnostics diagnostics;
    auto executable =
        build({folder_.write("test.xml", project_of(declarations, body))}, diagnostics);
    if (!executable) {
        throw std::runtime_error{diagnostics.render()};
    }
    return executable;
}

void Plant::reload(const std::string& declarations, const std::string& body) {
    const auto executable = compile(declarations, body);
    const auto binding = bus.bind(*executable);

    const auto natives = binding->natives();
    application_.emplace(executable, Wiring{{natives.begin(), natives.end()}, {binding.get()}});
    bus.activate(binding);

    symbols_.emplace(*executable);
    binding_ = binding;
    executable_ = executable;
}

void Plant::abandon_reload(const std::string& declarations, const std::string& body) {
    bus.bind(*compile(declarations, body));
}

void Plant::scan() {
    const auto before = allocations_of_this_thread();
    auto& schedule = application_->schedule();
    const auto time = schedule.next_due();
    application_->scan(schedule.begin(time), clock_);
    schedule.end(time);
    allocations_in_scans += allocations_of_this_thread() - before;
}

void Plant::set(const std::string& assignments) {
    for (const auto& [name, value] : pairs_in(assignments)) {
        symbols_->find_leaf(name).patch(value).apply(application_->memory());
    }
}

std::string Plant::get(const std::string& name) const {
    const auto symbol = symbols_->find_leaf(name);
    return symbol.text(&application_->memory()[symbol.offset]);
}

bool Plant::scan_until(const std::function<bool()>& condition) {
    return wait_until([&] {
        scan();
        return condition();
    });
}

std::string Plant::await(const std::string& conditions) {
    std::string differences;
    static_cast<void>(scan_until([&] {
        differences.clear();
        for (const auto& [name, value] : pairs_in(conditions)) {
            if (get(name) != value) {
                differences.append(name).append("=").append(get(name)).append(" ");
            }
        }
        return differences.empty();
    }));
    return differences;
}

bool Plant::await_successes(const std::string& block, int count) {
    const auto successes = [&] { return std::stoi(get(block + ".DoneCount")); };
    const auto goal = successes() + count;
    return scan_until([&] { return successes() >= goal; });
}

std::uint64_t Plant::link_counter(std::string_view name) const {
    const auto counters = bus.status().links.at(0).counters;
    return std::ranges::find(counters, name, &field::Counter::name)->value;
}

TcpDevice::TcpDevice() {
    thread_.call([this] {
        listener_.emplace(thread_, modbus::Framing::tcp, static_cast<io::Host&>(*this));
        if (const auto error = listener_->listen("127.0.0.1", 0)) {
            throw std::system_error{error};
        }
        listener_->start();
        port_ = listener_->endpoint().port;
    });
}

TcpDevice::~TcpDevice() {
    thread_.call([this] { listener_.reset(); });
}

std::string TcpDevice::link(const std::string& timeout) const {
    return "<tcp name='Field' host='127.0.0.1' port='" + std::to_string(port_) + "' timeout='" +
           timeout + "'/>";
}

void TcpDevice::put(modbus::Table table, std::uint16_t address, std::string_view hex) {
    const auto data = from_hex(hex);
    const auto count =
        static_cast<std::uint16_t>(holds_bits(table) ? data.size() * 8 : data.size() / 2);
    thread_.call([&] { tables_.write({table, address, count}, data); });
}

std::uint16_t TcpDevice::item(modbus::Table table, std::uint16_t address) {
    std::uint16_t value = 0;
    thread_.call([&] { value = tables_[table][address]; });
    return value;
}

Requests TcpDevice::requests() {
    Requests copy;
    thread_.call([&] { copy = requests_; });
    return copy;
}

Requests TcpDevice::writes() {
    Requests copy;
    thread_.call([&] { copy = writes_; });
    return copy;
}

std::size_t TcpDevice::connections() {
    std::size_t count = 0;
    thread_.call([&] { count = connections_; });
    return count;
}

void TcpDevice::hang_up() {
    thread_.call([this] {
        for (const auto& client : listener_->clients()) {
            listener_->disconnect(client.id);
        }
    });
}

void TcpDevice::refuse_all(modbus::Exception exception) {
    thread_.call([&] { tables_.failure = exception; });
}

std::optional<modbus::Pdu> TcpDevice::answer(const modbus::Frame& request,
                                             io::ClientId /*client*/) {
    requests_.push_back(to_hex(request.pdu.bytes()));
    if (written_range(request.pdu)) {
        writes_.push_back(requests_.back());
    }
    return server_.answer(request.pdu.bytes());
}

io::Host::Admission TcpDevice::admit(const io::Client& /*client*/) {
    ++connections_;
    return {this};
}

} // namespace takt::test
