#include "analysis/passes/index_ranges.hpp"

#include "analysis/ir/build.hpp"
#include "analysis/ir/walk.hpp"

#include <algorithm>
#include <tuple>

namespace takt::passes {
namespace {

class IndexFinder : public ir::Walker {
public:
    explicit IndexFinder(const ir::For& loop) : loop_{loop} {
        std::tie(low, high) = ir::range_of(types::lint);
    }

    ir::WideInteger low = 0;
    ir::WideInteger high = 0;
    ir::ProvenSubscripts subscripts;

private:
    void visit_place(const ir::Place& place) override {
        for (const auto& subscript : place.subscripts) {
            if (const auto offset = offset_from_counter(*subscript.index)) {
                keep_within({subscript.bounds.low, subscript.bounds.high}, *offset);
                subscripts[&subscript] = {&loop_, static_cast<std::int64_t>(*offset)};
            }
        }
    }

    /// Returns `c` if the expression is `counter + c`. Also narrows the safe range, so that no part
    /// of the expression can wrap.
    std::optional<ir::WideInteger> offset_from_counter(const ir::Expression& expression) {
        std::optional<ir::WideInteger> offset;
        if (const auto* load = std::get_if<ir::Load>(&expression.node)) {
            if (load->place.root == loop_.counter.root && !load->place.bit) {
                offset = 0;
            }
        } else if (const auto* convert = std::get_if<ir::Convert>(&expression.node)) {
            offset = offset_from_counter(*convert->operand);
        } else if (const auto* binary = std::get_if<ir::Binary>(&expression.node)) {
            offset = offset_of_sum(*binary);
        }

        if (!offset || !expression.type->is_integer()) {
            return std::nullopt;
        }
        keep_within(ir::range_of(*expression.type), *offset);
        return offset;
    }

    std::optional<ir::WideInteger> offset_of_sum(const ir::Binary& binary) {
        const bool adds = binary.operation == ir::BinaryOperation::add;
        const bool is_swapped = adds && ir::is_constant(*binary.left);
        const auto constant = ir::integer_value(*(is_swapped ? binary.left : binary.right));
        if (!constant || !(adds || binary.operation == ir::BinaryOperation::subtract)) {
            return std::nullopt;
        }

        const auto offset = offset_from_counter(*(is_swapped ? binary.right : binary.left));
        return offset ? std::optional{*offset + (adds ? *constant : -*constant)} : std::nullopt;
    }

    void keep_within(std::pair<ir::WideInteger, ir::WideInteger> range, ir::WideInteger offset) {
        low = std::max(low, range.first - offset);
        high = std::min(high, range.second - offset);
    }

    const ir::For& loop_;
};

} // namespace

std::optional<SafeCounts> find_safe_counts(const ir::For& loop) {
    // Only a plain variable is certain to keep the count during a whole iteration.
    const auto& counter = loop.counter;
    if (counter.alias.kind != ir::Alias::Kind::variable || counter.alias.field != counter.root) {
        return std::nullopt;
    }

    IndexFinder finder{loop};
    finder.walk(loop.body);
    if (finder.subscripts.empty() || finder.low > finder.high) {
        return std::nullopt;
    }
    return SafeCounts{static_cast<std::int64_t>(finder.low), static_cast<std::int64_t>(finder.high),
                      std::move(finder.subscripts)};
}

} // namespace takt::passes
