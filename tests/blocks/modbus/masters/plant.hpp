// A compiled project with its real links, scanned by the test's own thread; and a device for it to
// talk to that knows nothing of profiles.
#pragma once

#include "host/temp_folder.hpp"
#include "modbus/fieldbus.hpp"
#include "modbus/protocol/server.hpp"
#include "modbus/transport/tcp_server.hpp"
#include "model/symbols.hpp"
#include "scan/application.hpp"
#include "wire/table_model.hpp"

namespace takt::test {

using enum modbus::Table;
using Requests = std::vector<std::string>;

/// A project of `declarations`, and one task of `body`.
std::string project_of(const std::string& declarations, const std::string& body);

/// What `takt check` says of it. `profile` is the file that `<source file="device.xml"/>` adds.
std::string check_project(const std::string& project, const std::string& profile = {});

class Plant {
public:
    Plant(const std::string& declarations, const std::string& body, field::Options options = {},
          const std::string& profile = {});

    /// As an online change does, but that the variables start afresh.
    void reload(const std::string& declarations, const std::string& body);

    /// Binds another program, and drops it.
    void abandon_reload(const std::string& declarations, const std::string& body);

    void scan();
    void halt() { application_->tell_peripherals(&Peripheral::halted); }

    /// As in "a=1 b.Q=TRUE".
    void set(const std::string& assignments);
    std::string get(const std::string& name) const;

    /// Scans until all of "a=1 b.Q=0" hold. The result is "", or else how things stand.
    [[nodiscard]] std::string await(const std::string& conditions);
    [[nodiscard]] bool scan_until(const std::function<bool()>& condition);

    /// Scans until a block has had this many more successes.
    [[nodiscard]] bool await_successes(const std::string& block, int count);

    std::uint64_t link_counter(std::string_view name) const;

    std::size_t allocations_in_scans = 0;

private:
    std::shared_ptr<const Executable> compile(const std::string& declarations,
                                              const std::string& body);

    TempFolder folder_;
    std::shared_ptr<const Executable> executable_;
    std::shared_ptr<field::Binding> binding_;
    std::optional<Symbols> symbols_;
    std::optional<Application> application_;
    MonotonicClock clock_;

public:
    field::Fieldbus bus;
};

/// Plain tables behind a Modbus TCP port on loopback, for any unit.
class TcpDevice final : private io::Responder, private io::Host {
public:
    TcpDevice();
    ~TcpDevice() override;

    /// The `<tcp>` element, named Field, that reaches it.
    std::string link(const std::string& timeout = "30s") const;

    /// `hex` is registers, or packed bits, as on the wire.
    void put(modbus::Table table, std::uint16_t address, std::string_view hex);
    std::uint16_t item(modbus::Table table, std::uint16_t address);

    /// The PDUs that it has got, in order; `writes` has only those that write.
    Requests requests();
    Requests writes();
    std::size_t connections();
    void hang_up();
    void refuse_all(modbus::Exception exception);

private:
    std::optional<modbus::Pdu> answer(const modbus::Frame& request, io::ClientId client) override;
    Admission admit(const io::Client& client) override;

    TableModel tables_;
    modbus::Server server_{tables_};
    Requests requests_;
    Requests writes_;
    std::size_t connections_ = 0;
    std::uint16_t port_ = 0;
    io::IoThread thread_;
    std::optional<io::TcpServer> listener_;
};

} // namespace takt::test
