#pragma once

#include <optional>

#include "dotlight/v1/controller.pb.h"
#include "server/light/step.h"

/// Changes the switch, the brightness and the sleep timer.
namespace dotlight::light {

struct LevelChange {
  std::optional<bool> on;
  std::optional<double> brightness;
  Duration fade{};
  /// Whether a fade that already leads to the same brightness must now end after `fade`.
  bool retimes = false;
};

/// Reads the fields `on` and `brightness` of a request or of a schedule entry.
LevelChange LevelChangeOf(const auto& message, Duration fade) {
  return {message.has_on() ? std::optional(message.on().value()) : std::nullopt,
          message.has_brightness() ? std::optional(message.brightness().value()) : std::nullopt,
          fade};
}

/// Switches or dims the light as `SetLightRequest` describes. Returns whether that lights it.
bool SetLevel(const Step& step, const LevelChange& change);

/// Gives the light the brightness of a preset. A light that is off stays off.
void SetLitBrightness(const Step& step, double brightness, Duration fade);

/// Carries out what a request says of the level and the timer. Returns whether it says anything.
/// `chooses` tells whether it also says what plays.
bool SetLevelAndTimer(const Step& step, const v1::SetLightRequest& request, bool chooses);

}  // namespace dotlight::light
