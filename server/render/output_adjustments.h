#pragma once

#include <algorithm>
#include <cmath>

#include "config/config.h"

namespace dotlight::render {

/// The way from an earlier brightness to the present one.
struct BrightnessFade {
  double from = 0;
  TimePoint start{};
  Duration length{};

  [[nodiscard]] TimePoint end() const { return start + length; }
  bool operator==(const BrightnessFade&) const = default;
};

/// The adjustments that are applied to every frame.
struct OutputAdjustments {
  /// The brightness, from 0 to 1. It scales the colours before gamma, so that equal steps look
  /// equal.
  double brightness = 1;
  config::Channels white_balance{1, 1, 1, 1};
  double budget_ma = config::kNoBudget;
  BrightnessFade fade{};

  [[nodiscard]] double BrightnessAt(TimePoint time) const {
    if (fade.length == Duration() || time >= fade.end()) return brightness;
    return std::lerp(fade.from, brightness,
                     std::max(Seconds(time - fade.start) / fade.length, 0.0));
  }

  /// Returns the adjustments as they are at one moment, with no fade.
  [[nodiscard]] OutputAdjustments At(TimePoint time) const {
    return {BrightnessAt(time), white_balance, budget_ma};
  }

  bool operator==(const OutputAdjustments&) const = default;
};

inline OutputAdjustments InitialAdjustments(const config::Config& config) {
  return {.white_balance = config.color.white_balance, .budget_ma = config.budget_ma};
}

}  // namespace dotlight::render
