// A serial line or a TCP connection with its master. It opens when it is first given something to
// do, and keeps itself open. I/O thread only, but for what says otherwise.
#pragma once

#include "io/block.hpp"
#include "modbus/protocol/master/master.hpp"
#include "modbus/transport/platform.hpp"
#include "modbus/transport/request_queue.hpp"

namespace takt::modbus {

class FrameLog;
class LinkSession;

class Link final : public io::Link {
public:
    struct Condition {
        Health health = Health::unknown;
        std::string error;
        std::uint64_t openings = 0;
        double load = 0; ///< The share of the last seconds for which it was taken.
    };

    /// Any thread may make one. Any may destroy one that has been closed, or never used.
    Link(Platform& platform, FrameLog& frames, LinkSettings settings);
    ~Link() override;

    bool can_reuse_for(const LinkDeclaration& link) const override;

    /// Any thread: as it was made. The id is that of no other link, and is not 0.
    const LinkSettings& settings() const { return settings_; }
    std::uint64_t id() const { return id_; }

    /// Queues one request, which takes its turn with the polls. Its `done` is called once, never
    /// from within this call, unless the link is closed first.
    void submit(RequestQueue::Item request);

    /// Any thread. While a copy of this lives, the link stays open between submitted requests.
    std::shared_ptr<const void> reserve() const { return reservation_; }

    /// A job must live until it is removed, and `wake` must follow each change of it.
    void add(Job& job);
    void remove(Job& job);
    void wake();

    /// Takes the timeouts and retries of `settings`.
    void retime(const LinkSettings& settings);

    /// What is opened in place of the configured medium. It may throw std::runtime_error.
    void redirect(std::function<Medium()> stand_in);

    /// While it is held it does not open, so that another link can finish with its port. A new link
    /// is held, since it may yet be redirected.
    void hold(bool held);

    /// For good.
    void close();

    Condition condition() const;

    /// Null if it has never been used.
    const Master* master() const;

private:
    friend class LinkSession;

    LinkSession* session();

    Platform& platform_;
    FrameLog& frames_;
    const LinkSettings settings_;
    const std::uint64_t id_;
    const std::shared_ptr<const void> reservation_ = std::make_shared<char>();
    LineRules rules_;
    std::function<Medium()> stand_in_;
    bool held_ = true;
    bool closed_ = false;
    std::unique_ptr<LinkSession> session_;
};

} // namespace takt::modbus
