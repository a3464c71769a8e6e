#include "server/light/sleep_timer.h"

#include <algorithm>

#include "config/chip_edits.h"
#include "server/common/timestamp.h"
#include "server/light/checks.h"

namespace dotlight::light {
namespace {

constexpr double kLongestTimer = 7 * 86'400;
/// The monotonic clock counts from the boot. A daemon that starts before this has started with it.
constexpr std::chrono::minutes kBootTime{5};

}  // namespace

void SetTimer(const Step& step, double seconds) {
  const auto time = std::chrono::round<Duration>(
      Seconds(config::CheckRange("sleep_s", seconds, 0, kLongestTimer)));
  if (!step.Claim(step.state.set_by.timer)) return;
  if (seconds > 0) step.state.timer = {.ends = step.now.steady + time, .wanted = true};
  step.saved().set_sleep_s(seconds);
  *step.saved().mutable_off_time() = ToTimestamp(step.now.system + time);
  if (seconds == 0) step.saved().clear_off_time();
}

// The clock may be behind if the host has just booted, and it is if more time seems to be left than
// the timer has ever had. The timer then also ends when the clock is corrected to past its end.
void ResumeTimer(const Step& step) {
  const v1::SceneState& saved = step.saved();
  const double seconds = saved.sleep_s() > 0 ? saved.sleep_s() : kLongestTimer;
  const auto length = std::chrono::round<Duration>(Seconds(std::min(seconds, kLongestTimer)));
  const Duration left = TimeOf(saved.off_time()) - step.now.system;
  step.state.timer = {step.now.steady + std::min(left, length),
                      left > length || step.now.steady < TimePoint(kBootTime),
                      saved.has_off_time()};
}

void BringTimerBack(const Step& step) {
  if (step.saved().has_off_time() || !step.state.timer.wanted) return;
  SetTimer(step, std::max(Seconds(step.state.timer.ends - step.now.steady).count(), 0.001));
}

void RetimeTimer(const Step& step) {
  const State& state = step.state;
  if (!state.saved.has_off_time() || state.timer.follows_clock) return;
  *step.saved().mutable_off_time() =
      ToTimestamp(std::max(SystemTime(state.timer.ends - state.clock.epoch), SystemTime()));
  ++step.state.counts.saves;
}

Duration TimeUntilOff(const State& state, const Clocks& now) {
  if (!state.saved.has_off_time()) return kNever;
  return std::min(state.timer.ends - now.steady,
                  state.timer.follows_clock ? TimeOf(state.saved.off_time()) - now.system : kNever);
}

SystemTime OffTime(const State& state) {
  const SystemTime saved = TimeOf(state.saved.off_time());
  if (!state.timer.follows_clock) return saved;
  return std::min(saved, SystemTime(state.timer.ends - state.clock.epoch));
}

}  // namespace dotlight::light
