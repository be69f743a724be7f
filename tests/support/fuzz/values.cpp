#include "base/decode.hpp"
#include "base/log.hpp"
#include "control/commands.hpp"
#include "fuzz/targets.hpp"
#include "library/library.hpp"
#include "plc/plc.hpp"
#include "rig/rig.hpp"
#include "trace/playback.hpp"

namespace takt::fuzz {
namespace {

/// A variable of each kind.
const test::Rig& subject() {
    static const test::Rig rig{test::project_with(R"(
        <var name="b" type="BOOL"/> <var name="i" type="INT"/> <var name="r" type="REAL"/>
        <var name="t" type="TIME"/> <var name="s" type="STRING[8]"/> <var name="w" type="WSTRING[4]"/>
        <var name="d" type="DT"/> <var name="c" type="Colour"/> <var name="a" type="ARRAY[1..2, 0..1] OF ULINT"/>
        <task name="Main" interval="100us"><block name="k" type="TON" IN="b" PT="t"/></task>)",
                                                  "TYPE Colour : (Red, Green); END_TYPE")};
    return rig;
}

} // namespace

void read_trace(std::string_view bytes) {
    Diagnostics diagnostics;
    const auto source = decode_text("input.csv", bytes, diagnostics);
    auto trace = source ? parse_trace(source, subject().symbols(), TraceUse::inputs, diagnostics)
                        : std::nullopt;
    promise(trace || !diagnostics.render().empty(), "a trace is refused without a word");
    if (!trace) {
        return;
    }

    auto memory = subject().executable().initial_memory;
    Playback playback{*trace};
    for (const auto& row : trace->rows) {
        playback.apply(row.scan, memory);
        row_line(row.scan, trace->columns, memory);
    }
}

void answer_commands(std::string_view bytes) {
    log::mute();
    static Plc plc{subject().program()->executable, {.drivers = {library::make_driver()}}};

    // Whatever it is asked, it answers in the protocol.
    control::decode_reply(control::answer(plc, bytes, "the fuzzer"));
}

} // namespace takt::fuzz
