#include "server/output/bus_watch.h"

#include <algorithm>
#include <utility>

namespace dotlight::output {
namespace {

/// In a shorter transfer, the kernel's own time hides the speed of the wire.
constexpr std::chrono::microseconds kMinSampleTime{250};

/// A busy host only ever makes transfers longer, so the speed is that of the quickest of this many.
constexpr unsigned kSpeedSamples = 64;

}  // namespace

void BusWatch::BeginTransfer(TimePoint now, Duration wire_time) {
  wire_time_ = wire_time;
  allowed_ = std::chrono::ceil<Duration>(wire_time * kMaxSlowdown) + kMaxLateness;
  transfer_began_ = now;
}

// A transfer that succeeded is no failure, however late it was. One that failed after a long time
// has met the kernel's timeout. This catches a hang when no other thread is there to poll.
void BusWatch::EndTransfer(TimePoint now, std::error_code error) {
  const Duration elapsed = now - transfer_began_.exchange(kNoTransfer);
  if (!error) {
    MeasureSpeed(elapsed);
  } else if (elapsed > allowed_.load()) {
    Fail();
  }
}

// Only time inside a transfer counts, so a thread that waits for a core is never blamed on the bus.
// A long gap between two polls means that the whole host has paused. The transfer could not end in
// that gap either, so the gap counts as two intervals at most.
void BusWatch::Poll(TimePoint now) {
  const TimePoint began = transfer_began_;
  if (began == kNoTransfer) return;
  if (std::exchange(polled_transfer_, began) != began) {
    polled_at_ = began;
    silence_ = {};
  }
  silence_ += std::min<Duration>(now - std::exchange(polled_at_, now), 2 * kPollInterval);
  if (silence_ > allowed_.load()) Fail();
}

void BusWatch::Fail() {
  if (!failed_.exchange(true)) ++failures_;
}

void BusWatch::MeasureSpeed(Duration elapsed) {
  if (wire_time_ < kMinSampleTime) return;
  best_ratio_ = std::max(best_ratio_, Seconds(wire_time_) / std::max(elapsed, wire_time_));
  if (++speed_samples_ % kSpeedSamples == 0) speed_ratio_ = std::exchange(best_ratio_, 0);
}

}  // namespace dotlight::output
