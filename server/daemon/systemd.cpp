#include "server/daemon/systemd.h"

#include <systemd/sd-daemon.h>

#include <utility>

#include "base/periodic_thread.h"

namespace dotlight::daemon {

void Notify(const std::string& state) { sd_notify(0, state.c_str()); }

// The frame thread only counts: telling systemd allocates, and may block.
std::jthread FeedWatchdog(std::function<std::uint64_t()> frames, Clock& clock) {
  std::uint64_t patience_us = 0;
  if (sd_watchdog_enabled(0, &patience_us) <= 0) return {};
  return StartPeriodicThread(clock, [frames = std::move(frames), patience_us,
                                     fed = 0ULL](const std::stop_token& /*stop*/) mutable {
    if (const std::uint64_t now = frames(); std::exchange(fed, now) != now) Notify("WATCHDOG=1");
    return std::chrono::microseconds(patience_us / 4);
  });
}

}  // namespace dotlight::daemon
