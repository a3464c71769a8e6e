#pragma once

#include <cstddef>

#include "hal/lp586x/current.h"
#include "hal/lp586x/parts.h"
#include "hal/lp586x/registers.h"

namespace dotlight::hal::lp586x {

struct Settings {
  const Part* part = nullptr;
  std::size_t lines = 0;
  RefreshMode mode = RefreshMode::kVsync16;
  Current current{};

  [[nodiscard]] unsigned depth() const { return mode == RefreshMode::kVsync16 ? 16 : 8; }
  [[nodiscard]] std::size_t dots() const { return lines * part->sinks(); }

  /// The PWM registers of a full frame.
  [[nodiscard]] std::size_t frame_bytes() const { return lines * kColumns * depth() / 8; }
};

}  // namespace dotlight::hal::lp586x
