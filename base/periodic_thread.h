#pragma once

#include <functional>
#include <stop_token>
#include <thread>

#include "base/clock.h"

namespace dotlight {

/// One run of a periodic task. It returns the pause before the next run. A task that blocks for
/// long must watch the stop token.
using PeriodicTask = std::function<Duration(const std::stop_token&)>;

/// Runs `task` again and again on a new thread. Destroying the thread ends a pause at once.
std::jthread StartPeriodicThread(Clock& clock, PeriodicTask task);

}  // namespace dotlight
