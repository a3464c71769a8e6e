#pragma once

#include "server/scenes/scene_service.h"

namespace dotlight::scenes {

/// Implements the API's methods that say when the light is on, and how bright. A refusal throws
/// `ApiError` and changes nothing. Any thread may call the methods, and none of them waits for a
/// load.
class LightService {
 public:
  /// `scenes` must outlive the service.
  explicit LightService(SceneService& scenes) : scenes_(scenes) {}

  v1::SetLightResponse SetLight(const v1::SetLightRequest& request);
  v1::SetBrightnessResponse SetBrightness(const v1::SetBrightnessRequest& request);
  v1::SetScheduleResponse SetSchedule(const v1::SetScheduleRequest& request);

 private:
  using State = SceneService::State;

  SceneService& scenes_;
};

}  // namespace dotlight::scenes
