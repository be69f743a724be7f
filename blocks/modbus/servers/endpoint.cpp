#include "modbus/servers/endpoint.hpp"

#include "base/log.hpp"

#include <fmt/core.h>

#include <sys/resource.h>

#include <bit>
#include <stdexcept>
#include <utility>

namespace takt::modbus {
namespace {

constexpr std::chrono::milliseconds listen_retry_period{250};

/// How many clients a server can have, so that descriptors are left for links, retained data and
/// the control socket. A process usually starts with a limit of 1024, and may raise that itself.
std::size_t make_room_for_clients() {
    constexpr rlim_t plenty = 65536;
    constexpr rlim_t reserve = 64;

    rlimit limit{};
    ::getrlimit(RLIMIT_NOFILE, &limit);
    const rlimit raised{std::min(limit.rlim_max, plenty), limit.rlim_max};
    if (limit.rlim_cur < raised.rlim_cur && ::setrlimit(RLIMIT_NOFILE, &raised) == 0) {
        limit = raised;
    }
    return limit.rlim_cur - std::min(reserve, limit.rlim_cur / 2);
}

} // namespace

ServerEndpoint::ServerEndpoint(EndpointSetup set_up)
    : set_up_{std::move(set_up)}, poll_timer_{*set_up_.services.thread} {
    poll_timer_.every(server_poll_period, [this] { poll(); });
}

void ServerEndpoint::open_or_throw() {
    logs_problems_ = false;
    poll();
    logs_problems_ = true;

    if (!problem_.empty()) {
        throw std::runtime_error{fmt::format("{}: {}", set_up_.name, problem_)};
    }
}

void ServerEndpoint::poll() {
    auto& mail = set_up_.mail;
    mail.settings.refresh();
    if (mail.settings.front() != settings_) {
        adopt(mail.settings.front());
    }
    if (settings_.enabled && !port_ && !line_ && io::Clock::now() >= next_attempt_) {
        open();
    }

    // A client that comes before the first scan waits for it, and so never sees exception 04.
    if (port_ && !is_accepting_ && set_up_.image.has_started()) {
        is_accepting_ = true;
        port_->start();
    }

    mail.news.back() = {is_active_, error_,
                        static_cast<std::uint16_t>(port_ ? port_->client_count() : 0),
                        static_cast<std::uint32_t>(counts_.requests),
                        static_cast<std::uint32_t>(counts_.exceptions)};
    mail.news.publish();
}

void ServerEndpoint::adopt(const ServerSettings& settings) {
    const auto before = std::exchange(settings_, settings);
    allowed_ = io::AllowList{settings.allow.view()};
    next_attempt_ = {};

    const bool stays_open = settings.enabled && settings.valid && !allowed_.bad_entry() &&
                            settings.port == before.port && settings.framing == before.framing;
    if (stays_open) {
        restrict_clients();
        return;
    }

    if (is_active_) {
        log::info(fmt::format("{}: closed", set_up_.name));
    }
    port_.reset();
    line_.reset();
    is_active_ = false;
    is_accepting_ = false;
    set_condition(EndCode::none, "");
}

void ServerEndpoint::open() {
    next_attempt_ = io::Clock::now() + listen_retry_period;
    if (!settings_.valid) {
        set_condition(EndCode::bad_inputs, "an input is out of range");
    } else if (const auto& entry = allowed_.bad_entry()) {
        set_condition(EndCode::bad_inputs,
                      fmt::format("'{}' in Allow is no IP address or network", *entry));
    } else if (set_up_.line) {
        line_.emplace(*set_up_.services.thread, std::get<SerialSettings>(set_up_.line->medium),
                      framing(), *this);
    } else {
        listen();
    }
}

void ServerEndpoint::listen() {
    const auto& services = set_up_.services;
    port_.emplace(*services.thread, framing(), static_cast<ClientHandler&>(*this));
    if (const auto error = port_->listen(services.options.listen, settings_.port)) {
        port_.reset();
        set_condition(end_code_of(error),
                      explain_listen_error(services.options.listen, settings_.port, error));
        return;
    }

    restrict_clients();
    is_active_ = true;
    set_condition(EndCode::none, "");
    log::info(fmt::format("{}: listening on {}", set_up_.name, to_string(port_->endpoint())));
}

void ServerEndpoint::restrict_clients() {
    if (!port_) {
        return;
    }

    for (const auto& client : port_->clients()) {
        if (!allowed_.allows(client.endpoint.address)) {
            port_->disconnect(client.id);
            ++counts_.dropped;
        }
    }

    // Without a descriptor for the newcomer, no idle client would ever be made to go.
    const auto most = std::min<std::size_t>(settings_.max_clients, make_room_for_clients());
    if (most < settings_.max_clients && !std::exchange(has_warned_of_room_, true)) {
        log::warning(fmt::format("{}: the limit on open files leaves room for {} clients, not {}; "
                                 "raise it with 'ulimit -n' or LimitNOFILE=, or lower MaxClients",
                                 set_up_.name, most, settings_.max_clients));
    }
    port_->set_limits({most, settings_.idle_time});
}

void ServerEndpoint::set_condition(EndCode error, const std::string& problem) {
    error_ = error;
    if (std::exchange(problem_, problem) != problem && !problem.empty() && logs_problems_) {
        log::error(fmt::format("{}: {}", set_up_.name, problem));
    }
}

Framing ServerEndpoint::framing() const {
    return set_up_.line ? framing_of(set_up_.line->mode) : settings_.framing;
}

std::optional<Pdu> ServerEndpoint::answer(const Frame& request, ClientId client) {
    // What decides whether and where a write lands holds at once. The rest waits for the next poll.
    set_up_.mail.settings.refresh();
    const auto& latest = set_up_.mail.settings.front();
    if (!latest.enabled || !latest.valid || latest.paused) {
        return Pdu{};
    }
    settings_.read_only = latest.read_only;
    settings_.map = latest.map;

    ++counts_.requests;
    auto reply = serve(request, client);
    if (reply) {
        counts_.count_reply(*reply);
    }
    return reply;
}

void ServerEndpoint::finish(ClientId client, const Frame& reply) {
    counts_.count_reply(reply.pdu);
    if (port_) {
        const auto frame = reply.pdu.empty() ? Adu{} : encode(framing(), reply);
        port_->finish(client, frame.bytes());
    }
}

void ServerEndpoint::trace(bool sent, Bytes bytes) {
    trace_served(set_up_.services, set_up_.name, framing(), sent, bytes);
}

void ServerEndpoint::opened(const std::string& warning) {
    is_active_ = true;
    set_condition(EndCode::none, "");
    log::info(
        fmt::format("{}: serving {} as unit {}", set_up_.name, set_up_.line->name, settings_.unit));
    if (!warning.empty()) {
        log::warning(fmt::format("{}: {}", set_up_.line->name, warning));
    }
}

void ServerEndpoint::lost(const std::string& cause) {
    is_active_ = false;
    const auto& device = std::get<SerialSettings>(set_up_.line->medium).device;
    set_condition(EndCode::link_down, fmt::format("{}: {}", device, cause));
}

ClientHandler::Admission ServerEndpoint::admit(const Client& client) {
    if (!allowed_.allows(client.endpoint.address)) {
        return {};
    }
    ++counts_.connections;
    return {this, std::chrono::ceil<std::chrono::seconds>(settings_.keep_alive)};
}

void ServerEndpoint::turned_away(const Client& client) {
    // Ever more rarely, so that a client that keeps trying cannot fill the log.
    if (std::has_single_bit(++counts_.turned_away)) {
        log::warning(fmt::format("{}: {} is not in Allow; {} turned away so far", set_up_.name,
                                 to_string(client.endpoint), counts_.turned_away));
    }
}

void ServerEndpoint::disconnected(const Client& /*client*/, CloseReason why) {
    counts_.dropped += why != CloseReason::closed ? 1 : 0;
}

void ServerEndpoint::report(Status& status) const {
    auto& server = status.servers.emplace_back();
    server.name = set_up_.name;
    server.type = set_up_.type;
    server.address =
        set_up_.line ? set_up_.line->name : listening_address(set_up_.services, settings_.port);
    server.error = problem_;
    server.counters = counts_.list();
    for (const auto& client : port_ ? port_->clients() : std::vector<Client>{}) {
        server.clients.push_back(to_string(client.endpoint));
    }

    if (is_active_) {
        server.state = server.clients.empty() ? "listening" : "established";
    } else {
        server.state = problem_.empty() ? "closed" : "error";
    }
}

} // namespace takt::modbus
