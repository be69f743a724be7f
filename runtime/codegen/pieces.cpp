#include "codegen/pieces.hpp"

#include "analysis/ir/walk.hpp"

namespace takt::codegen {
namespace {

class MentionCounter : public ir::Walker {
public:
    /// With the counts of the whole routine, it knows what has been mentioned only in part.
    explicit MentionCounter(const Mentions* totals = nullptr) : totals_{totals} {}

    Mentions mentions;
    std::size_t unfinished = 0;

private:
    bool visit_statement(const ir::Statement& statement) override {
        // A label's key is odd, which no Field's address is.
        if (const auto* label = std::get_if<ir::Label>(&statement.node)) {
            count(2 * label->number + 1);
        } else if (const auto* jump = std::get_if<ir::Jump>(&statement.node)) {
            count(2 * jump->label + 1);
        }
        return true;
    }

    void visit_place(const ir::Place& place) override {
        if (place.root && place.root->storage == Field::Storage::stack) {
            count(reinterpret_cast<std::uintptr_t>(place.root));
        }
    }

    void count(std::uintptr_t key) {
        const auto seen = ++mentions[key];
        if (totals_) {
            unfinished += seen == 1 ? 1U : 0U;
            unfinished -= seen == totals_->at(key) ? 1U : 0U;
        }
    }

    const Mentions* totals_;
};

} // namespace

Cutter::Cutter(const ir::Routine& routine, Weights& weights) : weights_{weights} {
    MentionCounter counter;
    counter.walk(routine.body);
    in_routine_ = std::move(counter.mentions);
}

std::vector<Piece> Cutter::cut(std::span<const ir::Statement> statements) const {
    std::vector<Piece> pieces;
    MentionCounter counter{&in_routine_};
    std::size_t start = 0;
    Weight weight;

    for (std::size_t end = 1; end <= statements.size(); ++end) {
        counter.walk(statements[end - 1]);
        weight += weights_.of(statements[end - 1]);

        const bool stands_alone = counter.unfinished == 0;
        if (end == statements.size() || (stands_alone && weight.size >= piece_size)) {
            pieces.push_back({statements.subspan(start, end - start), weight, stands_alone});
            start = end;
            weight = {};
        }
    }
    return pieces;
}

} // namespace takt::codegen
