#include "codegen/generator.hpp"

#include "codegen/control_flow.hpp"
#include "codegen/passed_inputs.hpp"

namespace takt::codegen {
namespace {

// All in Weight::size.
constexpr std::uint64_t largest_whole_program = 2 * Cutter::piece_size;
constexpr std::uint64_t largest_whole_block = 8 * Cutter::piece_size;
constexpr std::uint64_t largest_with_full_effort = 30 * Cutter::piece_size;
constexpr std::uint64_t light_module_size = 8 * Cutter::piece_size;

} // namespace

std::string Generator::add_task(const ir::Routine& task) {
    auto name = signature_of(task).name;
    for (; !waiting_.empty(); waiting_.pop_front()) {
        generate(*waiting_.front());
    }
    return name;
}

const Signature& Generator::signature_of(const ir::Routine& routine,
                                         std::span<const ir::Statement> inputs) {
    const auto [entry, added] = signatures_.try_emplace(&routine);
    Signature& signature = entry->second;
    if (added) {
        signature.name = "routine" + std::to_string(signatures_.size());
        for (const auto& input : inputs) {
            signature.inputs.push_back(&pin_set_by(input));
        }
        waiting_.push_back(&routine);
    }
    return signature;
}

Signature Generator::add_piece(const ir::Routine& routine, const Cutter& cutter,
                               const Piece& piece) {
    const bool runs_often = piece.weight.has_loop || !routine.runs_once;
    const auto size = piece.weight.has_loop ? piece.weight.size : weights_.of(routine).size;
    const bool is_worth_it = runs_often && size <= largest_with_full_effort;
    Module& module = module_for(is_worth_it ? Effort::full : Effort::light, piece.weight.size);

    Signature signature{.name = "piece" + std::to_string(++pieces_), .returns_flag = true};
    Function function{*this, module, routine, signature};
    function.add_attribute("noinline");
    ControlFlow{function, &cutter}.emit_piece_body(piece);
    return signature;
}

std::int64_t Generator::site(Position at, Bounds bounds) {
    auto& sites = executable_.sites;
    const auto [entry, added] = sites_.try_emplace(
        {at.source, at.offset, at.context, bounds.low, bounds.high}, std::ssize(sites));
    if (added) {
        sites.push_back({at, bounds});
    }
    return entry->second;
}

void Generator::generate(const ir::Routine& routine) {
    const auto size = weights_.of(routine).size;
    const bool stays_whole =
        size <= (routine.runs_once ? largest_whole_program : largest_whole_block);
    const auto cutter = stays_whole ? nullptr : std::make_unique<Cutter>(routine, weights_);
    Module& module = module_for(stays_whole ? Effort::full : Effort::light, stays_whole ? size : 0);

    Function function{*this, module, routine, signature_of(routine)};
    if (routine.runs_once) {
        function.add_attribute("noinline");
    } else if (routine.built_in) {
        function.add_attribute("inlinehint");
    }
    if (weights_.is_polled(routine)) {
        function.poll_watchdog(routine.at, weights_.of(routine).work);
    }
    ControlFlow{function, cutter.get()}.emit_routine_body();
}

// All that gets the full effort shares one module, where it can be inlined. The rest is spread over
// many, which are compiled side by side.
Module& Generator::module_for(Effort effort, std::uint64_t size) {
    Module*& module = open_modules_[effort];
    if (!module || (effort == Effort::light && module->size >= light_module_size)) {
        module = &modules_.emplace_back(optimise_ ? effort : Effort::none);
    }
    module->size += size;
    return *module;
}

} // namespace takt::codegen
