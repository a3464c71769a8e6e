#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>

#include "base/clock.h"

namespace dotlight::frame {

inline constexpr auto kLatenessBounds = [] {
  using namespace std::chrono_literals;
  return std::to_array<Duration>({25us, 50us, 100us, 250us, 500us, 1ms, 5ms, 20ms});
}();

struct FrameCounts {
  std::uint64_t latched = 0;
  std::uint64_t late = 0;     ///< Latched more than `FramePacer::kTolerance` after their tick.
  std::uint64_t skipped = 0;  ///< Ticks that had no frame, because it could not have been on time.
  Duration max_lateness{};
  Duration total_lateness{};
  /// Each frame counts for the first bound that it is within, or after them all.
  std::array<std::uint64_t, kLatenessBounds.size() + 1> by_lateness{};
  double rate = 0;  ///< Frames a second, over the last whole second or so.
};

/// Says when to begin each frame and when to latch it. Tick n is at origin + n / rate, so errors
/// never add up. Pure arithmetic, for one thread.
class FramePacer {
 public:
  static constexpr std::chrono::microseconds kTolerance{1000};
  /// Added to the expected work, for the time that threads take to wake.
  static constexpr std::chrono::microseconds kMargin{500};

  /// A source that sends 20 frames a second is not yet quiet.
  static constexpr std::chrono::milliseconds kQuietTime{60};

  struct Timing {
    TimePoint begin;
    TimePoint tick;
  };

  /// `wire_time` is that of a full frame on the slowest bus.
  FramePacer(double rate, Duration wire_time, TimePoint origin);

  /// Starts over with these, but goes on counting.
  void Reconfigure(double rate, Duration wire_time);

  /// Moves the ticks. The next is half a period or more after the last, and none counts as skipped.
  void Align(TimePoint origin);
  [[nodiscard]] TimePoint origin() const { return origin_; }

  /// The next tick that a frame begun at `now` or later can make.
  /// After a live frame the ticks rest, but only briefly while the picture is `moving` by itself.
  Timing Next(TimePoint now, bool moving = false);

  /// In place of that tick, for a live frame that has come `now`: one that begins at once, or at
  /// `earliest`.
  Timing Preempt(TimePoint now);

  /// Frames keep to the rate, but live ones may run two ahead of it, at twice the rate. With less,
  /// a sender at the same rate that was late once would be held back ever after.
  [[nodiscard]] TimePoint earliest() const {
    return std::max(rate_limit_until_ - 2 * period_, live_begun_ + period_ / 2);
  }

  /// Reports on the frame of the last slot: how long composing and writing it took, and when it
  /// was latched.
  void Finished(Duration work, TimePoint latched_at);

  [[nodiscard]] const FrameCounts& counts() const { return counts_; }

 private:
  [[nodiscard]] TimePoint TickTime(std::uint64_t number) const;

  double rate_;
  Duration period_;
  Duration wire_time_;
  TimePoint origin_;
  Duration expected_work_;
  std::uint64_t tick_ = 0;
  Timing timing_;
  bool preempted_ = false;
  bool moved_ = false;
  TimePoint live_begun_;
  TimePoint rate_limit_until_;  ///< When the frames so far would be over, at one to a period.
  FrameCounts counts_;
  TimePoint window_start_;
  std::uint64_t window_first_frame_ = 0;
};

}  // namespace dotlight::frame
