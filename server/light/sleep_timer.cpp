#include "server/light/sleep_timer.h"

#include <algorithm>

#include "config/chip_edits.h"
#include "server/common/timestamp.h"
#include "server/light/checks.h"

namespace dotlight::light {
namespace {

constexpr double kLongestTimer = 7 * 86'400;

}  // namespace

void SetTimer(const Step& step, double seconds) {
  const auto time = std::chrono::round<Duration>(
      Seconds(config::CheckRange("sleep_s", seconds, 0, kLongestTimer)));
  if (!step.Claim(step.state.set_by.timer)) return;
  step.state.timer = {step.now.steady + time};
  step.saved().set_sleep_s(seconds);
  *step.saved().mutable_off_time() = ToTimestamp(step.now.system + time);
  if (seconds == 0) step.saved().clear_off_time();
}

// If more time seems to be left than the timer has ever had, the clock is behind. The timer then
// ends when the clock is corrected to a time past its end, or else after its whole length.
void ResumeTimer(const Step& step) {
  const v1::SceneState& saved = step.saved();
  const double seconds = saved.sleep_s() > 0 ? saved.sleep_s() : kLongestTimer;
  const auto length = std::chrono::round<Duration>(Seconds(std::min(seconds, kLongestTimer)));
  const Duration left = TimeOf(saved.off_time()) - step.now.system;
  step.state.timer = {step.now.steady + std::min(left, length), left > length};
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
