#include "codegen/helpers/signal_guard.hpp"
#include "codegen/helpers/task_run.hpp"
#include "rig/rig.hpp"

#include <gtest/gtest.h>

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

namespace takt::test {
namespace {

/// Runs C++ in the place of a task's machine code.
std::optional<Fault> run_as_task(helpers::RoutineCode code, NativeBlock* block = nullptr) {
    std::vector<std::byte> memory(areas::end + 1);
    const std::array blocks{block};
    const std::array<helpers::NativeLocation, 1> locations{{{areas::end, 0}}};

    helpers::install_signal_guard();
    return helpers::run_task({code, 0, locations}, {.memory = memory, .natives = blocks});
}

template <int Number>
void raise_in_task(std::byte* /*variables*/, std::byte* /*instance*/, helpers::TaskRun* /*run*/) {
    raise(Number);
}

/// `caller` keeps each frame in use, so that the compiler cannot make a loop of this. Like machine
/// code, it is not instrumented.
[[gnu::noinline, gnu::no_sanitize_address, gnu::no_sanitize_thread]]
#ifdef __clang__
[[clang::disable_sanitizer_instrumentation]]
#endif
int use_stack(const volatile int* caller) {
    const volatile int depth = *caller + 1;
    return depth < 0 ? 0 : use_stack(&depth) + depth;
}

TEST(Signals, InCompiledCodeAreAFaultEveryTime) {
    Rig rig{Sketch{"a : ARRAY[0..299999] OF BYTE; done : INT;", "a[150000] := 1; done := 1;"}};
    const auto size = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    std::byte* page = &rig.memory()[rig.symbols().find("Main.a[150000]").offset];
    page -= reinterpret_cast<std::uintptr_t>(page) % size;

    ASSERT_EQ(mprotect(page, size, PROT_READ), 0);
    const std::array faults{rig.scan(), rig.scan()};
    ASSERT_EQ(mprotect(page, size, PROT_READ | PROT_WRITE), 0);

    EXPECT_EQ(rig.executor().state(), RunState::fault);
    for (const auto& fault : faults) {
        ASSERT_TRUE(fault);
        EXPECT_EQ(fault->cause, FaultCause::signal);
        const auto text = describe(TaskFault{*fault, 0}, rig.executable());
        EXPECT_TRUE(text.starts_with("sketch.st:") && text.find("SIGSEGV") != text.npos) << text;
    }
    EXPECT_FALSE(rig.scan());
    EXPECT_EQ(rig.get("done"), "1");
}

TEST(Signals, OfEachKindAreCaught) {
    const std::pair<int, helpers::RoutineCode> rows[] = {{SIGSEGV, raise_in_task<SIGSEGV>},
                                                         {SIGBUS, raise_in_task<SIGBUS>},
                                                         {SIGFPE, raise_in_task<SIGFPE>},
                                                         {SIGILL, raise_in_task<SIGILL>}};
    for (const auto& [number, code] : rows) {
        EXPECT_EQ(run_as_task(code).value_or(Fault{}).value, number);
    }
}

TEST(Signals, FromAFullStackAreCaught) {
    std::optional<Fault> fault;
    std::thread{[&] {
        fault = run_as_task([](std::byte*, std::byte*, helpers::TaskRun*) {
            const volatile int depth = 0;
            use_stack(&depth);
        });
    }}.join();
    EXPECT_EQ(fault.value_or(Fault{}).cause, FaultCause::signal);
}

TEST(SignalsDeathTest, ElsewhereStillEndTheProcess) {
    struct BrokenBlock : NativeBlock {
        void call(std::byte* /*pins*/, Memory /*memory*/,
                  std::chrono::nanoseconds /*now*/) noexcept override {
            raise(SIGSEGV);
        }
    } block;
    const auto call_block = [](std::byte* pins, std::byte*, helpers::TaskRun* run) {
        helpers::call_native(run, pins);
    };
    const auto raise_after_fault = [] {
        run_as_task(raise_in_task<SIGSEGV>);
        raise(SIGSEGV);
    };

    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_DEATH(run_as_task(call_block, &block), "");
    EXPECT_DEATH(raise_after_fault(), "");
}

} // namespace
} // namespace takt::test
