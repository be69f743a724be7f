#include "codegen/weights.hpp"

#include "analysis/ir/build.hpp"
#include "analysis/ir/walk.hpp"

namespace takt::codegen {
namespace {

constexpr std::uint64_t work_of_call = 100;

/// How often a loop runs at most, if that is known beforehand.
std::optional<ir::WideInteger> known_passes(const ir::Statement& statement) {
    const auto* loop = std::get_if<ir::For>(&statement.node);
    if (!loop) {
        return std::nullopt;
    }

    const auto from = ir::integer_value(*loop->from);
    const auto to = ir::integer_value(*loop->to);
    const auto step = ir::integer_value(*loop->step);
    if (!from || !to || !step || !has_steady_counter(*loop)) {
        return std::nullopt;
    }
    return std::max<ir::WideInteger>((*to - *from) / *step + 1, 0);
}

class CounterWatch : public ir::Walker {
public:
    explicit CounterWatch(const ir::Place& counter) : counter_{counter} {}

    bool disturbed = false;

private:
    bool visit_statement(const ir::Statement& statement) override {
        if (const auto* assign = std::get_if<ir::Assign>(&statement.node)) {
            disturbed = disturbed || may_overlap(assign->target);
        } else if (const auto* loop = std::get_if<ir::For>(&statement.node)) {
            disturbed = disturbed || may_overlap(loop->counter);
        } else if (const auto* invoke = std::get_if<ir::Invoke>(&statement.node)) {
            // An action shares the POU's variables, and any POU of the user's may set a global.
            const bool is_global = counter_.root->storage == Field::Storage::absolute;
            const bool is_users = invoke->routine && !invoke->routine->built_in;
            disturbed = disturbed || !invoke->instance.root || (is_global && is_users);
        }
        return !disturbed;
    }

    bool may_overlap(const ir::Place& place) const {
        using Kind = ir::Alias::Kind;
        if (counter_.alias.kind == Kind::variable) {
            return place.alias.field == counter_.alias.field;
        }
        return place.alias.kind != Kind::variable;
    }

    const ir::Place& counter_;
};

class Scales : public ir::Walker {
public:
    explicit Scales(Weights& weights) : weights_{weights} {}

    Weight total;

private:
    bool visit_statement(const ir::Statement& statement) override {
        total += {1, 1, false, std::holds_alternative<ir::Return>(statement.node)};

        if (std::holds_alternative<ir::For>(statement.node) ||
            std::holds_alternative<ir::Loop>(statement.node)) {
            auto loop = weights_.of_pass(statement);
            if (!weights_.is_polled(statement)) {
                loop.work *= static_cast<std::uint64_t>(*known_passes(statement));
            }
            loop.has_loop = true;
            total += loop;
            return false;
        }

        if (const auto* invoke = std::get_if<ir::Invoke>(&statement.node)) {
            const bool pays_its_own = !invoke->routine || weights_.is_polled(*invoke->routine);
            total.work += pays_its_own ? work_of_call : weights_.of(*invoke->routine).work;
            total.has_call = total.has_call || (invoke->routine && !invoke->routine->built_in);
        } else if (const auto* assign = std::get_if<ir::Assign>(&statement.node)) {
            total.work += assign->target.type->size / 8;
        } else if (const auto* initialise = std::get_if<ir::Initialise>(&statement.node)) {
            total.work += initialise->target.type->size / 8;
        }
        return true;
    }

    void visit_expression(const ir::Expression& expression) override {
        total += {1, std::holds_alternative<ir::SupportCall>(expression.node) ? work_of_call : 1};
        if (expression.type && expression.type->is_text()) {
            total.work += expression.type->size / 8;
        }
    }

    Weights& weights_;
};

} // namespace

Weight& Weight::operator+=(const Weight& other) {
    size += other.size;
    work += other.work;
    has_loop = has_loop || other.has_loop;
    has_return = has_return || other.has_return;
    has_call = has_call || other.has_call;
    return *this;
}

Weight Weights::of(std::span<const ir::Statement> statements) {
    Scales scales{*this};
    for (const auto& statement : statements) {
        scales.walk(statement);
    }
    return scales.total;
}

Weight Weights::of(const ir::Statement& statement) {
    return of(std::span{&statement, 1});
}

Weight Weights::of(const ir::Routine& routine) {
    if (const auto known = routines_.find(&routine); known != routines_.end()) {
        return known->second;
    }
    const auto weight = of(routine.body);
    return routines_[&routine] = weight;
}

Weight Weights::of_pass(const ir::Statement& loop) {
    if (const auto known = passes_.find(&loop); known != passes_.end()) {
        return known->second;
    }

    Scales scales{*this};
    scales.total = {1, 1};
    if (const auto* counted = std::get_if<ir::For>(&loop.node)) {
        scales.walk(counted->from);
        scales.walk(counted->to);
        scales.walk(counted->step);
        scales.walk(counted->body);
    } else {
        const auto& conditional = std::get<ir::Loop>(loop.node);
        scales.walk(conditional.enter_while);
        scales.walk(conditional.body);
        scales.walk(conditional.leave_when);
    }
    return passes_[&loop] = scales.total;
}

bool Weights::is_polled(const ir::Statement& loop) {
    const auto passes = known_passes(loop);
    return !passes || *passes > most_work_unpolled / of_pass(loop).work;
}

bool has_steady_counter(const ir::For& loop) {
    CounterWatch watch{loop.counter};
    watch.walk(loop.body);
    return !watch.disturbed;
}

} // namespace takt::codegen
