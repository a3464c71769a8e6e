#include "base/periodic_thread.h"

#include <utility>

namespace dotlight {

std::jthread StartPeriodicThread(Clock& clock, PeriodicTask task) {
  return std::jthread([&clock, task = std::move(task)](const std::stop_token& stop) {
    Event stopped;
    const std::stop_callback wake(stop, [&] { stopped.Set(); });
    while (!stopped.is_set()) {
      const Duration pause = task(stop);
      clock.WaitUntil(stopped, clock.Now() + pause);
    }
  });
}

}  // namespace dotlight
