#include "modbus/masters/dispatcher.hpp"

#include "base/log.hpp"

#include <algorithm>
#include <utility>

namespace takt::modbus {

Dispatcher::Dispatcher(Platform& platform, Counter& heartbeat)
    : platform_{platform}, heartbeat_{heartbeat} {}

Dispatcher::~Dispatcher() {
    outputs_.reset();
    for (const auto* links : {&links_, &removed_links_}) {
        for (const auto& link : *links) {
            link->close();
        }
    }
}

void Dispatcher::set_links(std::vector<std::shared_ptr<Link>> links) {
    for (auto& link : links_) {
        if (std::ranges::find(links, link) == links.end()) {
            removed_links_.push_back(std::move(link));
        }
    }
    links_ = std::move(links);
    tick();
}

void Dispatcher::add(std::shared_ptr<Channel> channel) {
    channel->on_write_ = [this, owner = channel.get()](const PollStep& step, WriteEvent event) {
        outputs_->note_write(owner, step, event);
    };
    channels_.push_back(std::move(channel));
}

void Dispatcher::retire(Channel& channel) {
    take_command(channel);
    move_to(channel, nullptr);
    outputs_->retire(&channel);
    std::erase_if(channels_, [&](const auto& other) { return other.get() == &channel; });
}

void Dispatcher::set_scan_stalled(bool stalled) {
    if (stalled == is_stalled_) {
        return;
    }

    is_stalled_ = stalled;
    for (const auto& channel : channels_) {
        stalled ? channel->suspend() : take_command(*channel, true);
    }
    if (stalled) {
        outputs_->make_all_safe();
    }
}

void Dispatcher::tick() {
    heartbeat_.add();
    for (const auto& channel : channels_) {
        take_command(*channel);
    }
    outputs_->update();
    close_removed_links();

    if (!channels_.empty() || !outputs_->empty()) {
        timer_->at(next_beat(platform_.now(), period_), [this] { tick(); });
    }
}

void Dispatcher::take_command(Channel& channel, bool even_if_old) {
    if (is_stalled_) {
        return;
    }

    const bool is_new = channel.commands_.refresh() || even_if_old;
    const auto& [link, command, pin_error] = channel.commands_.front();

    // After a reload, a block's first command can come before the link that it names.
    const bool awaits_link = channel.link_ == nullptr && link != 0;
    if (!is_new && (!awaits_link || find_link(link) == nullptr)) {
        return;
    }
    move_to(channel, find_link(link));

    if (pin_error.format != nullptr && pin_error.format != channel.logged_pin_error_) {
        channel.logged_pin_error_ = pin_error.format;
        log::warning(channel.name_ + ": " + pin_error.text());
    }

    if (channel.link_ != nullptr) {
        outputs_->set_target(&channel, channel.name_, *channel.link_, command);
        channel.link_->wake();
    }
    if (command.halts != channel.command().halts) {
        outputs_->make_safe(&channel);
    }
    channel.follow(command, platform_.now());
}

void Dispatcher::move_to(Channel& channel, Link* link) {
    if (channel.link_ == link) {
        return;
    }
    if (channel.link_ != nullptr) {
        channel.link_->remove(channel);
        channel.interrupt();
    }

    channel.link_ = link;
    if (link != nullptr) {
        link->add(channel);
    }
}

// A removed link stays open while safe values are owed on it. If a new link leads to the same
// devices, that one takes them over after their first tries.
void Dispatcher::close_removed_links() {
    std::erase_if(removed_links_, [this](const std::shared_ptr<Link>& link) {
        for (const auto& channel : channels_) {
            if (channel->link_ == link.get()) {
                move_to(*channel, nullptr);
            }
        }
        outputs_->retire(*link);

        const auto successor = std::ranges::find_if(links_, [&](const auto& other) {
            return has_same_endpoint(link->settings(), other->settings());
        });
        if (successor != links_.end() && !outputs_->is_making_safe(link.get())) {
            outputs_->move(*link, **successor);
        }

        if (outputs_->uses(*link)) {
            return false;
        }
        link->close();
        return true;
    });

    // A new link waits, or its writes could be undone by the safe values of the old one.
    for (const auto& link : links_) {
        link->hold(std::ranges::any_of(removed_links_, [&](const auto& other) {
            return has_same_endpoint(link->settings(), other->settings());
        }));
    }
}

Link* Dispatcher::find_link(std::uint64_t id) const {
    const auto found = std::ranges::find(links_, id, &Link::id);
    return found != links_.end() ? found->get() : nullptr;
}

} // namespace takt::modbus
