#pragma once

#include <thread>

namespace dotlight {

/// Names a thread of the frame path and gives it real-time priority. Returns whether that was
/// allowed; if not, the thread runs on as it was.
bool MakeRealtime(std::thread::native_handle_type thread, const char* name);

/// Has the kernel end the calling thread's sleeps on time, as it does for real-time threads.
void MinimizeTimerSlack();

/// Keeps each page that the process touches in memory from then on, if it may lock any amount.
/// Returns whether it may.
bool LockMemory();

}  // namespace dotlight
