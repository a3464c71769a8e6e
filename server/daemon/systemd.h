#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "server/loop/event_loop.h"

/// Notifications to systemd. These functions do nothing if systemd did not start the daemon.
namespace dotlight::daemon {

/// Sends `state` to systemd, in the format of sd_notify(3).
void Notify(const std::string& state);

/// Returns a task that feeds systemd's watchdog for as long as the count `frames` keeps rising.
Task FeedWatchdog(std::function<std::uint64_t()> frames);

}  // namespace dotlight::daemon
