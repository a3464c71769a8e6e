#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <thread>

#include "base/clock.h"

/// Notifications to systemd. These functions do nothing if systemd did not start the daemon.
namespace dotlight::daemon {

/// Sends `state` to systemd, in the format of sd_notify(3).
void Notify(const std::string& state);

/// Starts a thread that feeds systemd's watchdog for as long as the count `frames` keeps rising.
/// Destroying the thread stops it.
std::jthread FeedWatchdog(std::function<std::uint64_t()> frames, Clock& clock);

}  // namespace dotlight::daemon
