#include "server/frame/frame_pacer.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dotlight::frame {

FramePacer::FramePacer(double rate, Duration wire_time, TimePoint origin)
    : rate_(rate),
      period_(std::chrono::round<Duration>(Seconds(1 / rate))),
      wire_time_(wire_time),
      origin_(origin),
      expected_work_(wire_time) {}

void FramePacer::Reconfigure(double rate, Duration wire_time) {
  const FramePacer before = std::exchange(*this, FramePacer(rate, wire_time, origin_));
  counts_ = before.counts_;
  timing_ = before.timing_;
  window_start_ = before.window_start_;
  window_first_frame_ = before.window_first_frame_;
  // At the same rate the ticks keep their numbers, so any that the reload has cost are counted.
  ticks_moved_ = before.ticks_moved_ || before.preempted_ || rate != before.rate_;
  tick_ = before.tick_;
}

void FramePacer::Align(TimePoint origin) {
  if (std::exchange(origin_, origin) != origin) ticks_moved_ = true;
}

FramePacer::Timing FramePacer::Next(TimePoint now, bool moving) {
  // After a change of the origin or the rate, the old tick number has no meaning, so it is reset.
  // Advancing `now` keeps the next tick at least half a period after the last one, so that the
  // change causes no burst. The wire time and the tolerance cancel out in `reachable` below.
  const bool moved = std::exchange(ticks_moved_, false);
  if (moved) {
    now = std::max(now, timing_.tick + period_ / 2 - wire_time_ + kTolerance);
    tick_ = 0;
  }
  // After a live frame the ticks pause, because a tick would occupy the bus just when the source's
  // next frame arrives. A period and a half leaves room for the jitter of a sender at the full
  // rate. A picture that moves by itself gets only that short pause, so that a slow sender does not
  // slow it down. The ticks missed in a pause do not count as skipped.
  const bool after_live_frame = std::exchange(preempted_, false);
  if (after_live_frame) {
    const Duration pause = std::max<Duration>(moving ? Duration() : kQuietTime, period_ * 3 / 2);
    now = std::max({now, live_begun_at_ + pause, rate_limit_until_});
    tick_ = 0;
  }
  // A tick is skipped only if the wire time alone makes it impossible to meet. The expected work is
  // not used here, because a slightly late frame is better than losing a whole period.
  const double reachable =
      std::ceil(Seconds(now + wire_time_ - kTolerance - origin_).count() * rate_);
  const std::uint64_t next =
      std::max(tick_ + 1, static_cast<std::uint64_t>(std::max(reachable, 0.0)));
  if (counts_.latched > 0 && !after_live_frame && !moved) counts_.skipped += next - tick_ - 1;
  tick_ = next;
  return timing_ = {.begin = TickTime(tick_) - expected_work_ - kMargin, .tick = TickTime(tick_)};
}

FramePacer::Timing FramePacer::Preempt(TimePoint now) {
  const TimePoint begin = std::max(now, earliest());
  live_begun_at_ = begin;
  preempted_ = true;
  return timing_ = {.begin = begin, .tick = begin + wire_time_};
}

void FramePacer::Finished(Duration work, TimePoint latched_at) {
  // The expected work decides how early the next frame begins. It never falls below the wire time,
  // because any frame may change every dot. It rises at once after a slow frame (to one period at
  // most) and falls gradually, because a host that has paused once will pause again. Up to 3 ms of
  // extra lead adds little latency, so it decays very slowly. A larger lead decays quickly.
  const Duration extra = expected_work_ - wire_time_;
  const int decay_frames = extra > std::chrono::milliseconds(3) ? 64 : 2048;
  const Duration decayed = expected_work_ - extra / decay_frames;
  expected_work_ = std::max(decayed, std::min(work, period_));

  ChargeRateLimit();

  const Duration lateness = std::max(latched_at - timing_.tick, Duration());
  counts_.max_lateness = std::max(counts_.max_lateness, lateness);
  counts_.total_lateness += lateness;
  ++counts_.by_lateness[static_cast<std::size_t>(
      std::ranges::lower_bound(kLatenessBounds, lateness) - kLatenessBounds.begin())];
  if (lateness > kTolerance) ++counts_.late;

  // The rate is measured over windows of at least one second. The first frame only opens a window.
  const Seconds window = latched_at - window_start_;
  if (++counts_.latched == 1 || window.count() >= 1) {
    if (counts_.latched > 1) {
      counts_.rate = static_cast<double>(counts_.latched - window_first_frame_) / window.count();
    }
    window_start_ = latched_at;
    window_first_frame_ = counts_.latched;
  }
}

void FramePacer::Withheld() {
  ChargeRateLimit();
  ++counts_.withheld;
}

void FramePacer::ChargeRateLimit() {
  // Each frame uses one period of the rate limit. Live frames that come early add up, so that
  // `earliest` can hold back a sender that is too fast. A frame on a tick restarts the sum.
  rate_limit_until_ =
      (preempted_ ? std::max(rate_limit_until_, timing_.begin) : timing_.begin) + period_;
}

TimePoint FramePacer::TickTime(std::uint64_t number) const {
  return origin_ + std::chrono::round<Duration>(Seconds(static_cast<double>(number) / rate_));
}

}  // namespace dotlight::frame
