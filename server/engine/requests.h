#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "config/config.h"

/// What other threads ask of the frame path. Each goes through a mailbox.
namespace dotlight::engine {

/// What is done to every frame.
struct Look {
  /// From 0 to 1. It scales the colours before gamma, so that equal steps look equal.
  double brightness = 1;
  config::Channels white_balance{1, 1, 1, 1};
  double budget_ma = config::kNoBudget;

  bool operator==(const Look&) const = default;
};

struct ChipRequest {
  std::uint64_t revision = 0;  ///< Changes with the rest. The configuration's is 0.
  config::ChipSettings settings;
  double budget_ma = config::kNoBudget;
};

inline Look Configured(const config::Config& config) {
  return {.white_balance = config.color.white_balance, .budget_ma = config.budget_ma};
}

inline ChipRequest Configured(const config::Chip& chip) {
  return {.settings = chip.settings, .budget_ma = chip.budget_ma};
}

struct RegisterRequest {
  std::uint64_t number = 0;  ///< 0 before the first.
  std::size_t chip = 0;
  hal::RegisterSet registers;
};

/// Single dots to light in place of the canvas, with the chips checked more often.
struct TestFrame {
  struct Dot {
    std::size_t chip = 0;
    std::size_t dot = 0;
    std::uint16_t level = 0;
  };

  std::uint64_t number = 0;  ///< 0 while there is no test.
  std::vector<Dot> dots;
};

}  // namespace dotlight::engine
