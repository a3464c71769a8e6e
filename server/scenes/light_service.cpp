#include "server/scenes/light_service.h"

#include "config/chip_edits.h"
#include "server/common/timestamp.h"
#include "server/scenes/checks.h"
#include "server/scenes/state_edits.h"

namespace dotlight::scenes {

v1::SetLightResponse LightService::SetLight(const v1::SetLightRequest& request) {
  scenes_.Change(request.transient(), [&](State& state) -> SceneService::Action {
    const bool changes_level = request.has_on() || request.has_brightness();
    if (!changes_level && !request.has_sleep_s())
      Refuse("the request needs 'on', 'brightness' or 'sleep_s'");
    config::CheckFraction("brightness", request.brightness().value());
    const Duration fade =
        request.has_fade_s() ? FadeOf(request.fade_s()) : scenes_.context().config->scene_fade;
    if (request.has_sleep_s()) {
      const Seconds sleep(config::CheckRange("sleep_s", request.sleep_s().value(), 0, 7 * 86'400));
      *state.mutable_off_time() =
          ToTimestamp(scenes_.clock().SystemNow() + std::chrono::round<Duration>(sleep));
      if (sleep == Seconds()) state.clear_off_time();
    }
    if (!changes_level) return nullptr;
    const bool wake = scenes::SetLight(state, request) && request.on().value();
    // Home Assistant says "on" with every command, which must not end a slow fade.
    const bool hurries = request.has_fade_s() || (request.has_on() && !request.on().value());
    return [this, fade, wake, hurries] { scenes_.ApplyLight(fade, wake, hurries); };
  });
  return {};
}

v1::SetBrightnessResponse LightService::SetBrightness(const v1::SetBrightnessRequest& request) {
  if (!request.has_brightness()) {
    throw ApiError(ErrorCode::kInvalidArgument,
                   "brightness must be a number from 0 to 1, but is missing");
  }
  v1::SetLightRequest light;
  light.mutable_brightness()->set_value(request.brightness());
  light.mutable_fade_s()->set_value(0);
  light.set_transient(request.transient());
  SetLight(light);
  return {};
}

v1::SetScheduleResponse LightService::SetSchedule(const v1::SetScheduleRequest& request) {
  scenes_.Change(false, [&](State& state) {
    CheckCount("entries", request.entries_size());
    for (const v1::ScheduleEntry& entry : request.entries()) Check(entry, state);
    if (LacksLocation(request.entries(), *scenes_.context().config))
      throw ApiError(ErrorCode::kFailedPrecondition, kNoLocation);
    *state.mutable_schedule() = request.entries();
    state.set_schedule_followed_until(
        std::chrono::system_clock::to_time_t(scenes_.clock().SystemNow()));
    return nullptr;
  });
  return {};
}

}  // namespace dotlight::scenes
