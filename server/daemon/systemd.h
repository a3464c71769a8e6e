#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <thread>

#include "base/clock.h"

/// What systemd is told. Without it, none of this does anything.
namespace dotlight::daemon {

/// `state` is in the words of sd_notify(3).
void Notify(const std::string& state);

/// Feeds the watchdog whenever `frames` has grown, until the thread is destroyed.
std::jthread FeedWatchdog(std::function<std::uint64_t()> frames, Clock& clock);

}  // namespace dotlight::daemon
