#include "codegen/index_ranges.hpp"

namespace takt::codegen {
namespace {

class IndexFinder : public ir::Walker {
public:
    explicit IndexFinder(const ir::Place& counter) : counter_{counter} {
        std::tie(low, high) = ir::range_of(types::lint);
    }

    ir::WideInteger low = 0;
    ir::WideInteger high = 0;
    ir::ProvenSubscripts subscripts;

private:
    void visit_place(const ir::Place& place) override {
        for (const auto& subscript : place.subscripts) {
            if (const auto distance = distance_from_counter(*subscript.index)) {
                keep_within({subscript.bounds.low, subscript.bounds.high}, *distance);
                subscripts.insert(&subscript);
            }
        }
    }

    /// `c` for an expression that is `counter + c`. Keeps each step of it from wrapping.
    std::optional<ir::WideInteger> distance_from_counter(const ir::Expression& expression) {
        std::optional<ir::WideInteger> distance;
        if (const auto* load = std::get_if<ir::Load>(&expression.node)) {
            if (load->place.root == counter_.root && !load->place.bit) {
                distance = 0;
            }
        } else if (const auto* convert = std::get_if<ir::Convert>(&expression.node)) {
            distance = distance_from_counter(*convert->operand);
        } else if (const auto* binary = std::get_if<ir::Binary>(&expression.node)) {
            distance = distance_of_sum(*binary);
        }

        if (!distance || !expression.type->is_integer()) {
            return std::nullopt;
        }
        keep_within(ir::range_of(*expression.type), *distance);
        return distance;
    }

    std::optional<ir::WideInteger> distance_of_sum(const ir::Binary& binary) {
        const bool adds = binary.operation == ir::BinaryOperation::add;
        const bool is_swapped = adds && ir::is_constant(*binary.left);
        const auto constant = ir::integer_value(*(is_swapped ? binary.left : binary.right));
        if (!constant || !(adds || binary.operation == ir::BinaryOperation::subtract)) {
            return std::nullopt;
        }

        const auto distance = distance_from_counter(*(is_swapped ? binary.right : binary.left));
        return distance ? std::optional{*distance + (adds ? *constant : -*constant)} : std::nullopt;
    }

    void keep_within(std::pair<ir::WideInteger, ir::WideInteger> range, ir::WideInteger distance) {
        low = std::max(low, range.first - distance);
        high = std::min(high, range.second - distance);
    }

    const ir::Place& counter_;
};

} // namespace

std::optional<SafeCounts> find_safe_counts(const ir::For& loop) {
    // Only a plain variable is sure to hold the count all through a pass.
    const auto& counter = loop.counter;
    if (counter.alias.kind != ir::Alias::Kind::variable || counter.alias.field != counter.root) {
        return std::nullopt;
    }

    IndexFinder finder{counter};
    finder.walk(loop.body);
    if (finder.subscripts.empty() || finder.low > finder.high) {
        return std::nullopt;
    }
    return SafeCounts{static_cast<std::int64_t>(finder.low), static_cast<std::int64_t>(finder.high),
                      std::move(finder.subscripts)};
}

} // namespace takt::codegen
