#include "modbus/transport/link.hpp"

#include "modbus/transport/link_session.hpp"

#include <atomic>
#include <utility>

namespace takt::modbus {
namespace {

std::uint64_t next_link_id() {
    static std::atomic<std::uint64_t> last{0};
    return ++last;
}

} // namespace

Link::Link(Platform& platform, FrameLog& frames, LinkSettings settings)
    : platform_{platform},
      frames_{frames},
      settings_{std::move(settings)},
      id_{next_link_id()},
      rules_{line_rules(settings_)} {}

Link::~Link() = default;

bool Link::can_reuse_for(const LinkDeclaration& link) const {
    const auto* settings = settings_of(link);
    return settings != nullptr && is_same_line(settings_, *settings);
}

LinkSession* Link::session() {
    if (!session_ && !closed_) {
        session_ = std::make_unique<LinkSession>(*this);
    }
    return session_.get();
}

void Link::submit(RequestQueue::Item request) {
    if (auto* running = session()) {
        running->submitted.push(std::move(request));
        running->open();
        running->wake();
    }
}

void Link::add(Job& job) {
    if (auto* running = session()) {
        ++running->jobs;
        running->master.add(job);
        running->open();
        running->wake();
    }
}

void Link::remove(Job& job) {
    if (session_) {
        --session_->jobs;
        session_->master.remove(job);
    }
}

void Link::wake() {
    if (session_) {
        session_->wake();
    }
}

void Link::retime(const LinkSettings& settings) {
    rules_ = line_rules(settings);
    if (session_) {
        session_->master.set_rules(rules_);
    }
}

void Link::redirect(std::function<Medium()> stand_in) {
    stand_in_ = std::move(stand_in);
}

void Link::hold(bool held) {
    if (std::exchange(held_, held) && session_) {
        session_->open();
    }
}

void Link::close() {
    closed_ = true;
    session_.reset();
    stand_in_ = nullptr;
}

Link::Condition Link::condition() const {
    return session_ ? session_->condition : Condition{};
}

const Master* Link::master() const {
    return session_ ? &session_->master : nullptr;
}

} // namespace takt::modbus
