// The last defence: turns SIGSEGV, SIGBUS, SIGFPE and SIGILL inside compiled code into a fault of
// its task. Anywhere else, those signals do what they did before, which is to end the process.
#pragma once

namespace takt::helpers {

struct TaskRun;

/// Installs the handlers, the first time. Any thread may call it.
void install_signal_guard();

/// Until the next call, a signal on this thread aborts `run`; if that is null, it ends the process.
void guard_task(TaskRun* run);

/// Gives this thread a stack for the handler, which must also run when the thread's own is full.
/// Only the first call on a thread makes system calls, and none allocates.
void prepare_signal_stack();

} // namespace takt::helpers
