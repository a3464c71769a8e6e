#pragma once

#include "config/config.h"

namespace dotlight::render {

/// The adjustments that are applied to every frame.
struct OutputAdjustments {
  /// The brightness, from 0 to 1. It scales the colours before gamma, so that equal steps look
  /// equal.
  double brightness = 1;
  config::Channels white_balance{1, 1, 1, 1};
  double budget_ma = config::kNoBudget;

  bool operator==(const OutputAdjustments&) const = default;
};

inline OutputAdjustments InitialAdjustments(const config::Config& config) {
  return {.white_balance = config.color.white_balance, .budget_ma = config.budget_ma};
}

}  // namespace dotlight::render
