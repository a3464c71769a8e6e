#include "server/daemon/systemd.h"

#include <systemd/sd-daemon.h>

#include <utility>

namespace dotlight::daemon {

void Notify(const std::string& state) { sd_notify(0, state.c_str()); }

// The frame thread only counts frames, because notifying systemd allocates memory and may block.
Task FeedWatchdog(std::function<std::uint64_t()> frames) {
  return [frames = std::move(frames), last_count = 0ULL]() mutable -> Duration {
    std::uint64_t timeout_us = 0;
    if (sd_watchdog_enabled(0, &timeout_us) <= 0) return kNever;
    if (const std::uint64_t count = frames(); std::exchange(last_count, count) != count)
      Notify("WATCHDOG=1");
    return std::chrono::microseconds(timeout_us / 4);
  };
}

}  // namespace dotlight::daemon
