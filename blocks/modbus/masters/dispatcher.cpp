#include "modbus/masters/dispatcher.hpp"

#include "base/log.hpp"
#include "modbus/protocol/master/requests.hpp"

#include <utility>

namespace takt::modbus {
namespace {

bool share_a_port(const Link& a, const Link& b) {
    const auto* first = std::get_if<SerialSettings>(&a.settings().medium);
    const auto* second = std::get_if<SerialSettings>(&b.settings().medium);
    return first != nullptr && second != nullptr && first->device == second->device;
}

bool ranges_overlap(Range a, Range b) {
    return a.table == b.table && a.address < b.end() && b.address < a.end();
}

void warn_of_unsafe_outputs(const std::string& block) {
    log::warning(block + ": its safe values could not be delivered, so its outputs may be on");
}

} // namespace

Dispatcher::~Dispatcher() {
    for (const auto& channel : channels_) {
        if (channel->owes_safe_values()) {
            warn_of_unsafe_outputs(channel->name_);
        }
    }
    for (const auto* links : {&links_, &leaving_}) {
        for (const auto& link : *links) {
            link->close();
        }
    }
}

void Dispatcher::set_links(std::vector<std::shared_ptr<Link>> links) {
    for (auto& link : links_) {
        if (std::ranges::find(links, link) == links.end()) {
            leaving_.push_back(std::move(link));
        }
    }
    links_ = std::move(links);
    tick();
}

void Dispatcher::set_period(io::Clock::duration period) {
    period_ = period;
}

void Dispatcher::add(std::shared_ptr<Channel> channel) {
    channels_.push_back(std::move(channel));
    if (!std::exchange(ticking_, true)) {
        timer_.after({}, [this] { tick(); });
    }
}

void Dispatcher::retire(Channel& channel, const std::vector<Claim>& claims) {
    take_orders(channel);
    const auto& assignment = channel.assignments_.front();

    std::vector<Pdu> safe_values;
    channel.pending_safe_values_ = channel.safe_values();
    for (const auto& request : channel.pending_safe_values_) {
        const auto written = *written_range(request);

        std::vector<Range> claimed;
        for (const auto& claim : claims) {
            if (claim.link == assignment.link && claim.unit == assignment.order.unit &&
                ranges_overlap(claim.range, written)) {
                claimed.push_back(claim.range);
                channel.successors_.push_back(claim.successor);
            }
        }
        std::ranges::copy(writes_outside(request, claimed), std::back_inserter(safe_values));
    }
    std::erase(channel.successors_, nullptr);

    channel.retired_ = true;
    channel.wind_up(std::move(safe_values), io::Clock::now());
    if (channel.link_ != nullptr) {
        channel.link_->wake();
    }
}

void Dispatcher::check_successors(Channel& channel) {
    const auto has_stopped = [](const auto& successor) {
        return successor->retired_ || successor->assignments_.front().order.halted;
    };
    if (channel.link_ != nullptr && std::ranges::any_of(channel.successors_, has_stopped)) {
        channel.successors_.clear();
        channel.wind_up(channel.pending_safe_values_, io::Clock::now());
        channel.link_->wake();
    }
    std::erase_if(channel.successors_,
                  [](const auto& successor) { return !successor->safe_values().empty(); });
}

bool Dispatcher::is_making_safe() const {
    return std::ranges::any_of(channels_, [](const auto& channel) {
        return channel->retired_ && channel->link_ != nullptr &&
               (channel->is_making_safe() || !channel->successors_.empty());
    });
}

void Dispatcher::tick() {
    std::erase_if(channels_, [this](const std::shared_ptr<Channel>& channel) {
        if (!channel->retired_) {
            take_orders(*channel);
            return false;
        }

        check_successors(*channel);
        if (channel->link_ != nullptr &&
            (channel->is_making_safe() || !channel->successors_.empty())) {
            return false;
        }
        if (channel->owes_safe_values()) {
            warn_of_unsafe_outputs(channel->name_);
        }
        move_to(*channel, nullptr);
        return true;
    });
    close_leaving_links();

    ticking_ = !channels_.empty();
    if (ticking_) {
        timer_.on_next_beat(period_, [this] { tick(); });
    }
}

void Dispatcher::take_orders(Channel& channel) {
    const bool fresh = channel.assignments_.refresh();
    const auto& [link, order, complaint] = channel.assignments_.front();

    // After a reload, a block's first orders can come before the link that they name.
    if (fresh || (channel.link_ == nullptr && link != 0)) {
        move_to(channel, find_link(link));
    }
    if (!fresh) {
        return;
    }

    if (complaint.format != nullptr && complaint.format != channel.last_complaint_) {
        channel.last_complaint_ = complaint.format;
        log::warning(channel.name_ + ": " + complaint.text());
    }

    channel.follow(order, io::Clock::now());
    if (channel.link_ != nullptr) {
        channel.link_->wake();
    }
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

void Dispatcher::close_leaving_links() {
    std::erase_if(leaving_, [this](const std::shared_ptr<Link>& link) {
        const auto needs_it = [&](const auto& channel) {
            return channel->link_ == link.get() && channel->is_making_safe();
        };
        if (std::ranges::any_of(channels_, needs_it)) {
            return false;
        }

        for (const auto& channel : channels_) {
            if (channel->link_ == link.get()) {
                move_to(*channel, nullptr);
            }
        }
        link->close();
        return true;
    });

    for (const auto& link : links_) {
        const auto is_in_the_way = [&](const auto& other) { return share_a_port(*link, *other); };
        link->hold(std::ranges::any_of(leaving_, is_in_the_way));
    }
}

Link* Dispatcher::find_link(std::uint64_t id) const {
    for (const auto* links : {&links_, &leaving_}) {
        const auto found = std::ranges::find(*links, id, &Link::id);
        if (found != links->end()) {
            return found->get();
        }
    }
    return nullptr;
}

} // namespace takt::modbus
