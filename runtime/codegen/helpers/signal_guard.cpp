#include "codegen/helpers/signal_guard.hpp"

#include "codegen/helpers/task_run.hpp"

#include <pthread.h>
#include <ucontext.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <mutex>

namespace takt::helpers {
namespace {

constexpr std::array guarded_signals{SIGSEGV, SIGBUS, SIGFPE, SIGILL};
std::array<struct sigaction, guarded_signals.size()> earlier_actions;

thread_local TaskRun* volatile guarded_run = nullptr;
thread_local bool has_signal_stack = false;
thread_local std::array<std::byte, std::size_t{64} << 10> signal_stack;

/// Gives the signal to its earlier handler, which may be a sanitizer's. An instruction that failed
/// fails again when this handler returns, but a signal that was sent must be sent again.
void pass_signal_on(int number, const siginfo_t& info) {
    const auto index = std::ranges::find(guarded_signals, number) - guarded_signals.begin();
    sigaction(number, &earlier_actions[static_cast<std::size_t>(index)], nullptr);
    if (info.si_code <= 0) {
        raise(number);
    }
}

void handle_signal(int number, siginfo_t* info, void* interrupted) {
    // kill(1) addresses the process, whichever thread happens to receive it.
    TaskRun* const run = guarded_run;
    if (!run || info->si_code == SI_USER) {
        pass_signal_on(number, *info);
        return;
    }

    // The handler does not return, so it must unblock the signals itself.
    guarded_run = nullptr;
    pthread_sigmask(SIG_SETMASK, &static_cast<ucontext_t*>(interrupted)->uc_sigmask, nullptr);
    abort_task(*run, {FaultCause::signal, run->task->site, number});
}

} // namespace

void install_signal_guard() {
    static std::once_flag installed;
    std::call_once(installed, [] {
        struct sigaction action{};
        action.sa_sigaction = handle_signal;
        action.sa_flags = SA_SIGINFO | SA_ONSTACK;
        sigemptyset(&action.sa_mask);
        for (std::size_t i = 0; i < guarded_signals.size(); ++i) {
            sigaction(guarded_signals[i], &action, &earlier_actions[i]);
        }
    });
}

void guard_task(TaskRun* run) {
    // The fence completes `run` before the handler can see it.
    std::atomic_signal_fence(std::memory_order_release);
    guarded_run = run;
}

void prepare_signal_stack() {
    if (has_signal_stack) {
        return;
    }
    has_signal_stack = true;

    // AddressSanitizer gives each thread such a stack, and frees whichever it finds at the end.
    stack_t stack{};
    if (sigaltstack(nullptr, &stack) == 0 && (stack.ss_flags & SS_DISABLE) != 0) {
        stack = {};
        stack.ss_sp = signal_stack.data();
        stack.ss_size = signal_stack.size();
        sigaltstack(&stack, nullptr);
    }
}

} // namespace takt::helpers
