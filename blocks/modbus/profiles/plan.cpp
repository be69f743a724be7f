#include "modbus/profiles/plan.hpp"

#include "modbus/profiles/window.hpp"
#include "modbus/protocol/functions.hpp"

#include <set>
#include <tuple>

namespace takt::modbus {
namespace {

using Kind = PollStep::Kind;

/// A request of its own takes about 20 characters of the line, so a gap of fewer is cheaper to
/// read.
constexpr unsigned bridged_bytes = 20;

/// The unit, the checksum, and the head of a request of function 0F or 10.
constexpr unsigned write_overhead = 9;

class Planner {
public:
    Planner(const Profile& profile, std::span<const unsigned> parameters)
        : profile_{profile}, parameters_{parameters} {}

    void add_polls(std::size_t parent) {
        const auto& value = profile_.values[parent];
        for (unsigned index = 0; index < fitted_count(value, parameters_); ++index) {
            auto piece = element_of(parent, index);
            const auto is_named = [&](auto member) {
                return !profile_.values[member.value].name.empty();
            };
            const bool is_read = std::ranges::any_of(piece.members, is_named);

            if (is_read || value.write == Profile::Write::none) {
                for (auto address = piece.address; address < piece.end; ++address) {
                    readable_.emplace(value.table, address);
                }
            }
            if (value.expected) {
                add_identity(parent);
            }
            if (is_read && (!value.expected || piece.members.size() > 1)) {
                piece.kind = Kind::poll;
                piece.every = value.every;
                piece.function = value.function;
                piece.is_optional = value.is_optional;
                pieces_.push_back(std::move(piece));
            }
        }
    }

    /// A value and its companions are written together, if the program sets any of them.
    void add_write_if_set(std::size_t parent, unsigned index, const IsSet& is_set) {
        auto piece = element_of(parent, index);
        if (std::ranges::stable_partition(piece.members, std::not_fn(is_set)).empty()) {
            return;
        }

        const bool is_output = profile_.values[parent].write == Profile::Write::output;
        piece.kind = is_output ? Kind::output : Kind::setting;
        pieces_.push_back(std::move(piece));
    }

    std::vector<Transfer> merge() {
        std::ranges::sort(pieces_, {}, [](const Transfer& piece) {
            return std::tuple_cat(group_of(piece), std::tuple{piece.address});
        });

        std::vector<Transfer> transfers;
        for (auto& piece : pieces_) {
            if (transfers.empty() || !can_join(transfers.back(), piece)) {
                transfers.push_back(std::move(piece));
                continue;
            }
            auto& last = transfers.back();
            last.end = std::max(last.end, piece.end);
            last.is_optional = last.is_optional && piece.is_optional;
            last.members.insert(last.members.end(), piece.members.begin(), piece.members.end());
        }

        for (auto& transfer : transfers) {
            if (transfer.writes()) {
                transfer.function = write_function(transfer);
            }
        }
        return transfers;
    }

private:
    using Group = std::tuple<int, std::chrono::nanoseconds, Profile::Table, std::uint8_t>;

    /// Settings go before outputs, which may depend on them.
    static Group group_of(const Transfer& piece) {
        constexpr std::array sequence{Kind::identity, Kind::setting, Kind::output, Kind::poll};
        const auto rank = std::ranges::find(sequence, piece.kind) - sequence.begin();
        return {static_cast<int>(rank), piece.every, piece.table, piece.function};
    }

    /// An identity's whole reply is compared, so it is read without its companions.
    void add_identity(std::size_t index) {
        const auto& value = profile_.values[index];
        pieces_.push_back({.kind = Kind::identity,
                           .every = value.every,
                           .table = value.table,
                           .address = value.address,
                           .end = value.end(),
                           .members = {{index, 0}}});
    }

    Transfer element_of(std::size_t parent, unsigned index) const {
        const auto& values = profile_.values;
        Transfer piece{.table = values[parent].table, .address = values[parent].address_of(index)};

        for (auto i = parent; i < values.size() && (i == parent || values[i].parent == parent);
             ++i) {
            piece.address = std::min(piece.address, values[i].address_of(index));
            piece.end = std::max(piece.end, values[i].address_of(index) + values[i].size);
            piece.members.push_back({i, index});
        }
        return piece;
    }

    bool can_join(const Transfer& last, const Transfer& next) const {
        if (group_of(last) != group_of(next) || next.kind == Kind::identity) {
            return false;
        }
        if (next.table == Profile::Table::reply) {
            return true;
        }
        if (std::max(last.end, next.end) - last.address > most_in_request(next)) {
            return false;
        }
        if (next.writes()) {
            return next.address == last.end;
        }

        const auto gap = next.address - std::min(next.address, last.end);
        for (auto address = last.end; address < next.address; ++address) {
            if (!readable_.contains({next.table, address})) {
                return false;
            }
        }
        return data_size(wire_table(next.table), gap) <= bridged_bytes;
    }

    unsigned most_in_request(const Transfer& transfer) const {
        const bool bits = holds_bits(wire_table(transfer.table));
        const auto most = bits ? profile_.max_bits : profile_.max_registers;
        if (!transfer.writes()) {
            return most;
        }

        const auto& function = *find_function(bits ? 15 : 16);
        const auto room = profile_.max_request - std::min(profile_.max_request, write_overhead);
        return profile_.has_function(function.number())
                   ? std::min({most, unsigned{function.max_write}, bits ? room * 8 : room / 2})
                   : 1;
    }

    std::uint8_t write_function(const Transfer& transfer) const {
        const bool bits = transfer.table == Profile::Table::coil;
        const std::uint8_t single = bits ? 5 : 6;
        const std::uint8_t multiple = bits ? 15 : 16;
        return transfer.range().count == 1 && profile_.has_function(single) ? single : multiple;
    }

    const Profile& profile_;
    std::span<const unsigned> parameters_;
    std::set<std::pair<Profile::Table, unsigned>> readable_;
    std::vector<Transfer> pieces_;
};

} // namespace

bool Transfer::writes() const {
    return kind == Kind::output || kind == Kind::setting;
}

Range Transfer::range() const {
    return {wire_table(table), static_cast<std::uint16_t>(address),
            static_cast<std::uint16_t>(end - address)};
}

unsigned fitted_count(const Profile::Value& value, std::span<const unsigned> parameters) {
    return value.fitted ? std::min(value.count, parameters[*value.fitted]) : value.count;
}

std::vector<Transfer> plan_transfers(const Profile& profile, std::span<const unsigned> parameters,
                                     const IsSet& is_set) {
    Planner planner{profile, parameters};
    for (std::size_t i = 0; i < profile.values.size(); ++i) {
        const auto& value = profile.values[i];
        if (value.parent) {
            continue;
        }

        planner.add_polls(i);
        const auto writable =
            value.write != Profile::Write::none ? fitted_count(value, parameters) : 0;
        for (unsigned index = 0; index < writable; ++index) {
            planner.add_write_if_set(i, index, is_set);
        }
    }
    return planner.merge();
}

} // namespace takt::modbus
