#pragma once

#include <thread>

namespace dotlight {

/// Names a thread of the frame path and gives it real-time priority. Returns whether that priority
/// was allowed. If it was not, the thread keeps its old priority.
bool MakeRealtime(std::thread::native_handle_type thread, const char* name);

/// Makes the kernel end the calling thread's sleeps on time, as it does for real-time threads.
void MinimizeTimerSlack();

}  // namespace dotlight
