#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <vector>

#include "server/frame/frame_pacer.h"
#include "server/output/output.h"
#include "server/render/power_budget.h"
#include "server/render/source_frame.h"

namespace dotlight::frame {

/// The newest frame of a source that has reached a latch.
struct LatchedFrame {
  render::FrameId id;
  bool shown = false;              ///< False if another source or a test frame covered the frame.
  std::uint64_t frame_number = 0;  ///< The number of the frame loop's frame, counted from 1.
  TimePoint latched_at;
};

/// The answer to an `output::RegisterRequest`. Registers that were not requested may hold any
/// value.
struct RegisterDump {
  std::uint64_t number = 0;
  std::array<std::uint8_t, hal::kRegisterCount> values{};
};

/// The state of the frame path after the last frame.
struct Snapshot {
  effects::Canvas canvas;  ///< The picture before brightness and gamma are applied.
  std::uint64_t picture_number = 0;
  double brightness = 1;
  std::chrono::system_clock::time_point tick;
  TimePoint latched_at;  ///< The time at which the frame was latched, or was withheld.
  FrameCounts counts;
  std::uint64_t dropped = 0;  ///< The frames of all sources that no tick used.
  output::OutputHealth health;
  std::vector<render::ChipPower> power;
  /// The number of the test frame that was shown instead of the canvas, or 0 if there was none.
  std::uint64_t test_number = 0;
  render::SourceStates source_states{};
  /// The last latched frame of each slot, indexed like `source_states`.
  std::array<LatchedFrame, render::kMaxSources> latched_frames{};
};

}  // namespace dotlight::frame
