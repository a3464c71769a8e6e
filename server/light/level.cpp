#include "server/light/level.h"

#include <algorithm>
#include <cmath>

#include "config/chip_edits.h"
#include "server/light/checks.h"
#include "server/light/sleep_timer.h"

namespace dotlight::light {
namespace {

// A fade always starts from the brightness that is shown, so the light never jumps.
void FadeTo(const Step& step, const Level& level, Duration length, bool retimes) {
  State& state = step.state;
  const TimePoint now = step.now.steady;
  if (level.brightness() != state.level().brightness() || (retimes && now < state.fade.end()))
    state.fade = {state.BrightnessAt(now), now, length};
  state.saved.mutable_brightness()->set_value(level.brightness());
  state.saved.set_lit_brightness(level.dark ? level.lit : 0);
  state.saved.set_switched_off(level.switched_off);
}

}  // namespace

bool SetLevel(const Step& step, const LevelChange& change) {
  if (!change.on && !change.brightness) return false;
  State::Setters& set_by = step.state.set_by;
  const bool off = change.on == false;
  const bool dark = off || change.brightness == 0.0;
  Level level = step.state.level();
  if (change.brightness > 0.0 && step.Claim(set_by.lit)) level.lit = change.brightness.value_or(1);
  // A brightness of 0 leaves a light off if it is off.
  if ((off || !dark) && step.Claim(set_by.switched_off)) level.switched_off = off;
  const bool newest = step.Claim(set_by.dark);
  if (newest) level.dark = dark;
  if (off) SetTimer(step, 0);
  const bool shortens = off && step.now.steady + change.fade < step.state.fade.end();
  FadeTo(step, level, change.fade, newest && (change.retimes || shortens));
  return newest && !dark;
}

void SetLitBrightness(const Step& step, double brightness, Duration fade) {
  Level level = step.state.level();
  level.lit = brightness;
  if (step.Claim(step.state.set_by.lit)) FadeTo(step, level, fade, /*retimes=*/false);
}

bool SetLevelAndTimer(const Step& step, const v1::SetLightRequest& request, bool chooses) {
  config::CheckFraction("brightness", request.brightness().value());
  LevelChange change = LevelChangeOf(request, FadeOf(request, step.config()));
  if (request.has_brightness_step()) {
    if (change.brightness) Refuse("give either 'brightness' or 'brightness_step'");
    const double sum =
        step.state.level().brightness() +
        config::CheckRange("brightness_step", request.brightness_step().value(), -1, 1);
    // Rounding keeps a sum of steps from ending just above 0.
    change.brightness = std::round(1e9 * std::clamp(sum, 0.0, 1.0)) / 1e9;
  }
  // Clients say "on" with every choice, which must not end a slow fade.
  const bool only_plays = chooses && change.on == true && !change.brightness;
  change.retimes = request.has_fade_s() && !only_plays;
  if (request.has_sleep_s()) SetTimer(step, request.sleep_s().value());
  if (SetLevel(step, change) && change.on) ++step.state.counts.wakes;
  return change.on || change.brightness || request.has_sleep_s();
}

}  // namespace dotlight::light
