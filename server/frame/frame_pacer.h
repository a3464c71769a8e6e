#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>

#include "base/clock.h"

namespace dotlight::frame {

/// The upper bounds of the buckets in `FrameCounts::by_lateness`.
inline constexpr auto kLatenessBounds = [] {
  using namespace std::chrono_literals;
  return std::to_array<Duration>({25us, 50us, 100us, 250us, 500us, 1ms, 5ms, 20ms});
}();

struct FrameCounts {
  std::uint64_t latched = 0;
  /// The frames that were latched more than `FramePacer::kTolerance` after their tick.
  std::uint64_t late = 0;
  /// The ticks that got no frame, because the frame could not have been on time.
  std::uint64_t skipped = 0;
  /// The frames that were not latched, because a running chip did not get all of them.
  std::uint64_t withheld = 0;
  Duration max_lateness{};
  Duration total_lateness{};
  /// A histogram of lateness. Each frame is counted under the first of `kLatenessBounds` that it
  /// does not exceed. The last bucket counts the frames that exceed all bounds.
  std::array<std::uint64_t, kLatenessBounds.size() + 1> by_lateness{};
  double rate = 0;  ///< The frames per second, measured over about the last second.
};

/// Decides when to begin each frame and when to latch it. Tick n is at origin + n / rate, so timing
/// errors never add up. The class only calculates, and never reads a clock. It belongs to one
/// thread.
class FramePacer {
 public:
  /// A frame that is latched up to this long after its tick still counts as on time.
  static constexpr std::chrono::microseconds kTolerance{1000};
  /// The time added to the expected work, because threads need time to wake up.
  static constexpr std::chrono::microseconds kMargin{500};

  /// The time without a live frame after which ticks resume. It is longer than the 50 ms between
  /// the frames of a source that sends 20 frames a second.
  static constexpr std::chrono::milliseconds kQuietTime{60};

  struct Timing {
    TimePoint begin;
    TimePoint tick;
  };

  /// `wire_time` is the time that a full frame takes on the slowest bus.
  FramePacer(double rate, Duration wire_time, TimePoint origin);

  /// Restarts the pacing with a new rate and wire time. The counts are kept.
  void Reconfigure(double rate, Duration wire_time);

  /// Moves the ticks to a new origin. The next tick comes at least half a period after the last
  /// one, and the move counts no tick as skipped.
  void Align(TimePoint origin);
  [[nodiscard]] TimePoint origin() const { return origin_; }

  /// Returns the timing for the next tick that a frame can meet if it begins at `now` or later.
  /// After a live frame the ticks pause, but only briefly if the picture is `moving` by itself.
  Timing Next(TimePoint now, bool moving = false);

  /// Replaces the timing from `Next`, because a live frame has arrived at `now`. Returns the timing
  /// of a frame that begins at once, or at `earliest` if that is later.
  Timing Preempt(TimePoint now);

  /// Returns the earliest time at which a live frame may begin. On average frames keep to the rate,
  /// but live frames may get two frames ahead of it, running at up to twice the rate. With a
  /// stricter limit, a sender at the same rate that was late once would be delayed forever.
  [[nodiscard]] TimePoint earliest() const {
    return std::max(rate_limit_until_ - 2 * period_, live_begun_at_ + period_ / 2);
  }

  /// Records the result of the frame that `Next` or `Preempt` last timed. `work` is how long it
  /// took to compose and write the frame.
  void Finished(Duration work, TimePoint latched_at);

  /// Records that this frame was not latched after all. Call it in place of `Finished`.
  void Withheld();

  [[nodiscard]] const FrameCounts& counts() const { return counts_; }

 private:
  [[nodiscard]] TimePoint TickTime(std::uint64_t number) const;
  void ChargeRateLimit();

  double rate_;
  Duration period_;
  Duration wire_time_;
  TimePoint origin_;
  Duration expected_work_;
  std::uint64_t tick_ = 0;
  Timing timing_;
  bool preempted_ = false;
  bool ticks_moved_ = false;
  TimePoint live_begun_at_;
  /// The time at which the frames so far would end if each took one period.
  TimePoint rate_limit_until_;
  FrameCounts counts_;
  TimePoint window_start_;
  std::uint64_t window_first_frame_ = 0;
};

}  // namespace dotlight::frame
