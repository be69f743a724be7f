#include "base/decode.hpp"
#include "built/built.hpp"
#include "control/commands.hpp"
#include "fuzz/targets.hpp"
#include "plc/plc.hpp"
#include "trace/playback.hpp"

#include <spdlog/spdlog.h>

namespace takt::fuzz {
namespace {

/// A variable of each kind.
const test::Built& subject() {
    static const test::Built built{R"(
        <var name="b" type="BOOL"/> <var name="i" type="INT"/> <var name="r" type="REAL"/>
        <var name="t" type="TIME"/> <var name="s" type="STRING[8]"/> <var name="w" type="WSTRING[4]"/>
        <var name="d" type="DT"/> <var name="c" type="Colour"/> <var name="a" type="ARRAY[1..2, 0..1] OF ULINT"/>
        <task name="Main" interval="100us"><block name="k" type="TON" IN="b" PT="t"/></task>)",
                                   "TYPE Colour : (Red, Green); END_TYPE", BuildGoal::run};
    return built;
}

} // namespace

void read_trace(std::string_view bytes) {
    Diagnostics diagnostics;
    const auto source = decode_text("input.csv", bytes, diagnostics);
    auto trace = source ? parse_trace(source, subject().symbols, TraceUse::inputs, diagnostics)
                        : std::nullopt;
    promise(trace || !diagnostics.render().empty(), "a trace is refused without a word");
    if (!trace) {
        return;
    }

    auto memory = subject().memory;
    Playback playback{*trace};
    for (const auto& row : trace->rows) {
        playback.apply(row.scan, memory);
        row_line(row.scan, trace->columns, memory);
    }
}

void answer_commands(std::string_view bytes) {
    spdlog::set_level(spdlog::level::off);
    static Plc plc{subject().executable, {}};

    // Whatever it is asked, it answers in the protocol.
    control::decode_reply(control::answer(plc, bytes, "the fuzzer"));
}

} // namespace takt::fuzz
