#pragma once

#include <functional>
#include <thread>
#include <utility>

#include "hal/clock.h"

namespace dotlight::hal {

/// Calls `step` on a thread of its own, and again after each pause that it gives, until the thread
/// is destroyed.
inline std::jthread Repeat(Clock& clock, std::function<Duration()> step) {
  return std::jthread([&clock, step = std::move(step)](const std::stop_token& stop) {
    Bell stopped;
    const std::stop_callback wake(stop, [&] { stopped.Ring(); });
    while (!stopped.rung()) {
      const Duration pause = step();
      clock.AwaitBell(stopped, clock.Now() + pause);
    }
  });
}

}  // namespace dotlight::hal
